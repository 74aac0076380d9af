"""Three real ports at invented distances: a day and a half, 18 days and 20 days at top speed."""

LOOP = {
    "ports": "port,utc_offset / CNSHA,8 / HKHKG,8 / NLRTM,1",
    "demand": "origin,destination,volume,rate / CNSHA,NLRTM,1000,2000 / NLRTM,HKHKG,500,900",
    "distances": "origin,destination,distance,canal / CNSHA,HKHKG,720, / "
    "HKHKG,NLRTM,8640,suez / NLRTM,CNSHA,9600,suez",
    "vessels": "vessel,capacity,daily_cost,max_speed,design_speed,fuel_per_day,suez_fee / "
    "Big,2000,10000,20,18,50,200000",
    "settings": "setting,value / empty_balance,off / fuel_price,500",
}
WEEKLY = (
    "service,port,arrive,depart / AE1,CNSHA,Wed 10:00,Thu 18:30 / "
    "AE1,HKHKG,Sat 22:00,Mon 00:00 / AE1,NLRTM,Tue 06:00,Wed 12:00"
)
