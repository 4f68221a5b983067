import pytest

import brute


@pytest.fixture(params=brute.ALPHABETS)
def symbol_type(request):
    return request.param


@pytest.fixture(params=brute.STRUCTURES, ids=lambda kind: kind.structure)
def structure(request):
    return request.param
