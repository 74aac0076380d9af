"""One fixed service between A and B, beside a port and a vessel that it does not use."""

SHUTTLE = {
    "ports": "port,load_cost / A,100 / B,100 / C,100",
    "demand": "origin,destination,volume,rate / A,B,100,2000",
    "distances": "origin,destination,distance / A,B,1200 / B,C,100",
    "vessels": "vessel,capacity,daily_cost / Feeder,500,1000 / Spare,900,2000",
    "services": "service,vessel,ships,rotation / S1,Feeder,1,A > B",
    "settings": "setting,value / empty_balance,off",
}
