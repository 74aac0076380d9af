"""Schedules as carriers publish them, from any layout to dated calls and weekly pro-formas."""
