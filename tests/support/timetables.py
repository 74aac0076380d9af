"""Two cases whose timetables can be worked by hand."""

# One ship has 168 - 2 * 24 = 120 hours for 2 * 600 miles, which is 10 knots. A leg of 600 miles at
# v knots burns 24 * (v / 10)^3 tonnes a day for 25 / v days: 0.6 v^2 tonnes, or 60 v^2 in money.
VESSELS = (
    "vessel,capacity,daily_cost,min_speed,max_speed,design_speed,fuel_per_day,suez_fee"
    " / Feeder,500,2000,5,20,10,24,0"
)
SHUTTLE = {
    "ports": "port / A / B",
    "demand": "origin,destination,volume,rate,max_transit_days / A,B,100,1000,2",
    "distances": "origin,destination,distance / A,B,600",
    "vessels": VESSELS,
    "services": "service,vessel,rotation / S,Feeder,A > B",
    "settings": "setting,value / empty_balance,off / fuel_price,100",
}
HURRIED_PROFIT = 100_000 - 14_000 - 60 * (12.5**2 + (600 / 72) ** 2)
# West reaches H on day 3. East leaves it on day 4, and reaches B on day 6.
RELAY = SHUTTLE | {
    "ports": "port,transship_cost / A, / H,0 / B,",
    "demand": "origin,destination,volume,rate / A,B,100,1000",
    "distances": "origin,destination,distance / A,H,600 / H,B,600",
    "services": "service,vessel,ships,rotation / West,Feeder,1,A > H / East,Feeder,1,H > B",
    "calls": "service,port,arrive,depart / West,A,0,1 / West,H,3,4 / East,H,3,4 / East,B,6,7",
}
