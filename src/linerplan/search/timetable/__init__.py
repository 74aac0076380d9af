"""Choosing the ships, passages and timetables of given rotations, where the cargo feels the clock."""
