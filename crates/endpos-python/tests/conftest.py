import os

import pytest

import brute
import endpos

# `datasets` reads these when it is imported.
os.environ.update(HF_HUB_OFFLINE="1", HF_DATASETS_OFFLINE="1", HF_HUB_DISABLE_TELEMETRY="1")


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
