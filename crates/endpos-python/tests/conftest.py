import pytest

import brute
import endpos


@pytest.fixture(params=brute.ALPHABETS)
def symbol_type(request):
    return request.param


CLASSES = {kind.structure: kind for kind in brute.STRUCTURES}


@pytest.fixture(params=[*CLASSES, "succinct without links"])
def structure(request, monkeypatch):
    """Each class. Tests use it as a type too, so the form without links is a change of default."""
    if request.param in CLASSES:
        return CLASSES[request.param]
    monkeypatch.setitem(endpos.SuccinctAutomaton.__init__.__kwdefaults__, "links", False)
    return endpos.SuccinctAutomaton
