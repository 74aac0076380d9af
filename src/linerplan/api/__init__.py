"""The public functions. Each command of the command line is a thin call of one."""
