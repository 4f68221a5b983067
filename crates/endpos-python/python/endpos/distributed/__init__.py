"""Shards on many machines, through Dask. It needs the extra `endpos[distributed]`.

`build` makes a folder of shards on storage that the client and all workers see under the same path,
and `Shards` queries one where the workers have it open. `duplicates` searches files. Dask schedules
the tasks, and runs those of a lost worker again.
"""

from importlib.util import find_spec as _find_spec

if _find_spec("distributed") is None:
    raise ModuleNotFoundError(
        "endpos.distributed needs Dask: install the extra endpos[distributed]", name="distributed"
    )

from ._build import build
from ._duplicates import duplicates
from ._shards import Shards

__all__ = ["Shards", "build", "duplicates"]
