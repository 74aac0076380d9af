"""A shuttle whose berth windows make it hurry, with one port on its way and one far off it."""

WITH_WINDOWS = {
    "ports": "port,stay_hours,call_cost / A,0,0 / B,0,0 / C,0,300 / Far,0,0",
    "distances": "origin,destination,distance / A,B,840 / B,C,420 / C,A,420 / A,Far,520 / Far,B,520",
    "vessels": "vessel,capacity,max_speed,design_speed,fuel_per_day / V,10,20,10,24",
    "services": "service,vessel,ships / S,V,1",
    "calls": "service,port,arrive,depart / S,A,0,0 / S,B,2,2 / S,A,7,",
    "demand": "origin,destination,volume,rate / A,B,5,500",
    "settings": "setting,value / empty_balance,off / fuel_price,10",
}
HURRY = 10 * 84**3 * (1 / 48**2 + 1 / 120**2 - 2 / 84**2)
"""The windows take 48 hours out and 120 back, where 84 each way would burn least."""
