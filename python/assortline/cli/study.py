"""``assortline study``."""

from dataclasses import asdict, replace
from pathlib import Path

import assortline as al
from assortline.cli import lists, outputs
from assortline.cli.cluster import executor_at
from assortline.cli.flags import Levels, Search
from assortline.storage.atomic import expanded
from assortline.study.folder import FILES


def run(
    out: str, file: str | None, levels: Levels, search: Search, scheduler: str | None, as_json: bool
) -> int:
    out = expanded(out)
    if Path(out).is_dir():
        outputs.check_outputs([("--out", str(Path(out, name)), ()) for name in FILES], [file])
    values = {
        name: tuple(lists.numbers(name, text)) for name, text in asdict(levels).items() if text is not None
    }
    grid = replace(al.Grid() if file is None else al.Grid.read(file), **values)
    with executor_at(scheduler, search.workers) as executor:
        study = al.run_study(
            out, grid, seed=search.seed, effort=search.effort, workers=search.workers, executor=executor
        )
    if as_json:
        outputs.show_json(study.summary)
    else:
        outputs.show(study, f"Wrote the instances, tables and figures to {out}. Start with summary.md.")
    return 0
