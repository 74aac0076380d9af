"""Which columns of a rate sheet are surcharges."""

import re
from dataclasses import replace

from linerplan.files.tables.header_rows import HeaderRows
from linerplan.files.tables.headers import LOOSE, Headers, header_key

_SURCHARGE = re.compile(
    r"(?i)(?<![^\W\d_])(\w*(surcharge|zuschlag)s?|charges?|fees?|dues|add-?on|bunker|fuel|security"
    r"|handling|congestion|war risk|peak season|low sul(ph|f)ur|emissions?|canal|arbitrary"
    r"|[od]?thc|th[cod]|[od]hc|baf|faf|caf|yas|[ems]bf|ebs|eff|brc|buc|mfr|obs|nbf|fsc|lss|lsf|eca|seca"
    r"|pss|gri|eis|cic|isps|css|wrs|ets|ems|ess|pcs|pcc|scs|suez|panama|ams|ens|ows|hws)(?![^\W\d_])|附加费"
)
_NO_AMOUNT = re.compile(
    r"(?i)\b(currency|ccy|curr?|code|name|type|terms?|incl\w*|excl\w*|subject|valid\w*)\b"
)
_PER_SHIPMENT = re.compile(
    r"(?i)\b(b/?l|bill of lading|booking|shipment|doc\w*|set|day|demurrage|detention)\b"
)


def names_a_surcharge(header: str) -> bool:
    spaced = header.replace("_", " ")
    return bool(_SURCHARGE.search(spaced)) and not _NO_AMOUNT.search(spaced)


def with_surcharges(head: HeaderRows, headers: Headers) -> HeaderRows:
    """A charge for a document or a day is not one for a box."""
    places = dict(head.places)
    for i, cell in enumerate(head.cells):
        if i in places or not isinstance(cell, str) or headers.has_meaning(cell):
            continue
        if names_a_surcharge(cell) and not _PER_SHIPMENT.search(cell.replace("_", " ")):
            as_one = Headers(
                headers.columns, headers.box_types, {header_key(cell): "surcharge"}, any_type=True
            )
            if header := as_one.read(re.sub(r"(?<=[A-Za-z])(?=[24][05])", " ", cell)):
                places[i] = replace(header, text=cell, rank=LOOSE)
    return replace(head, places=places)
