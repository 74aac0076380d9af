"""Whether "no plan" is proven is a field of the error, whatever its message says."""

import pickle

from linerplan.errors import InfeasibleError


def test_a_doubt_survives_beyond_the_reasons_that_are_shown():
    proven = [InfeasibleError(f"Reason {number}.") for number in range(7)]
    joined = InfeasibleError.joining([*proven, InfeasibleError("Unsure.", is_proven=False)])
    assert str(joined).splitlines() == [*map(str, proven[:6]), "2 more failed too."]
    assert not joined.is_proven
    assert InfeasibleError.joining(proven).is_proven


def test_a_doubt_survives_a_new_lead_and_another_process():
    error = InfeasibleError("Unsure.", is_proven=False).led_by("In scenario low:")
    sent = pickle.loads(pickle.dumps(error))
    assert (str(sent), sent.is_proven) == ("In scenario low: Unsure.", False)
