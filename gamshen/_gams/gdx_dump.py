"""A script that prints the sets and parameters of a GDX file as JSON. It needs no licence.

On a damaged file GAMS's library crashes, or fills the memory for minutes. So gdx.py runs this in a process of its own.
"""

import faulthandler
import json
import math
import sys
from typing import Any


def dump(path: str, seconds_to_open: float) -> dict[str, Any]:
    """Each symbol's records, as pairs of labels and a value. Names and labels are put in lower case."""
    import gamspy_base
    from gams.core import gdx  # type: ignore[import-untyped]

    handle = gdx.new_gdxHandle_tp()
    if not gdx.gdxCreateD(handle, gamspy_base.directory, gdx.GMS_SSSIZE)[0]:
        sys.exit(1)
    # Unlike a timer in Python, this ends the process even while the library holds the interpreter.
    faulthandler.dump_traceback_later(seconds_to_open, exit=True)
    if not gdx.gdxOpenRead(handle, path)[0]:
        sys.exit(1)
    faulthandler.cancel_dump_traceback_later()
    symbols: dict[str, Any] = {}
    for number in range(1, gdx.gdxSystemInfo(handle)[1] + 1):
        _, name, _, kind = gdx.gdxSymbolInfo(handle, number)
        if kind in (gdx.GMS_DT_SET, gdx.GMS_DT_PAR):
            records = symbols[name.lower()] = []
            for _ in range(gdx.gdxDataReadStrStart(handle, number)[1]):
                is_read, labels, (value, *_), _ = gdx.gdxDataReadStr(handle)
                if not is_read:
                    sys.exit(1)
                # GAMS keeps EPS, NA, UNDF and the infinities as huge numbers.
                value = 0.0 if value == gdx.GMS_SV_EPS else math.nan if value >= gdx.GMS_SV_UNDEF else value
                records.append(([label.lower() for label in labels], value))
            gdx.gdxDataReadDone(handle)
    if gdx.gdxErrorCount(handle):
        sys.exit(1)
    return symbols


if __name__ == "__main__":
    print(json.dumps(dump(sys.argv[1], float(sys.argv[2]))))
