"""`linerplan.reposition` as a policy in MARO, Microsoft's simulator of container inventory.

From the simulator to the table: `simulator` is the only module that touches MARO, and fills in what
a planner can see (`sight`). `demand`, `schedule` and `laden` forecast from that, `case` turns the
forecasts into tables, `episode` plans and carries out the orders, and `table` reports.
"""
