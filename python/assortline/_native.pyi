from assortline.model.record import Bools, Floats, Ints

__version__: str

def clock_gains(
    windows: tuple[list[float], list[float], list[float]],
    arrivals: float,
    arrivals_cv: float,
    stock: list[int],
    control: list[float] | None,
    seed: int,
    scrambles: tuple[int, int],
    points: tuple[int, int],
    threads: int | None,
) -> Floats: ...
def controlled_sales(
    windows: tuple[list[float], list[float], list[float]],
    arrivals: float,
    stock: list[int],
    margins: list[float],
    rates: list[float],
    threads: int | None,
) -> Floats: ...
def sales_likelihood(
    item: Ints,
    sales: Ints,
    sold_out: Bools,
    period_starts: Ints,
    store_starts: Ints,
    reach: Floats,
    sizes: Floats,
    variance: float,
    draws: int,
    threads: int | None,
) -> tuple[Floats, Floats]: ...
