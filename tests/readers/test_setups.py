"""A setup beside the times means the same in a single table as on a sheet of products."""

import pytest

import mga
from mga._readers.api import load
from mga._readers.options import Options

pytestmark = pytest.mark.filterwarnings("error::mga.ReadWarning")

ORDERS = b"Order,Product,Quantity\nA,Lid,1\nB,Lid,1\nC,Cap,1\nD,Tin,1"
PRODUCTS = {"Lid": "Flat,3,4,10", "Cap": "Flat,2,1,20", "Tin": "Deep,7,1,35"}
JOBS = dict(zip("ABCD", ["Lid", "Lid", "Cap", "Tin"], strict=True))
EXPECTED = {"job": [10, 10, 20, 35], "product": [10, 0, 20, 35], "family": [10, 0, 0, 35]}


def single(header):
    rows = [f"{job},{product},{PRODUCTS[product]}" for job, product in JOBS.items()]
    return ["\n".join([f"Job,Product,Family,Press (min),Pack (min),{header}", *rows]).encode()]


def joined(header):
    rows = [f"{product},{cells}" for product, cells in PRODUCTS.items()]
    return [ORDERS, "\n".join([f"Product,Family,Press (min),Pack (min),{header}", *rows]).encode()]


def long_form(header):
    rows = [
        f"{product},{family},{stage}"
        for product, cells in PRODUCTS.items()
        for family, press, pack, setup in [cells.split(",")]
        for stage in (f"Press,{press},{setup}", f"Pack,{pack},0")
    ]
    header = header.replace(" Press", "")
    return [ORDERS, "\n".join([f"Product,Family,Machine,Time (min),{header}", *rows]).encode()]


def setups(shop):
    return mga.Schedule(shop, range(shop.n_jobs)).setup[:, 0].tolist()


@pytest.mark.parametrize("layout", [single, joined, long_form])
@pytest.mark.parametrize(
    ("header", "option", "per", "said"),
    [
        ("Setup Press", "job", "job", "before every job"),
        ("Setup Press", "product", "product", "only when the product changes"),
        ("Setup Press", "family", "family", "only when the family changes"),
        ("Setup Press (min per order)", None, "job", "before every job"),
        ("Setup Press (every job)", None, "job", "before every job"),
        ("Setup Press per product", None, "product", "only when the product changes"),
        ("Setup Press (min/product)", None, "product", "only when the product changes"),
        ("Setup Press (per family)", None, "family", "only when the family changes"),
        ("Setup Press per product", "job", "job", "before every job"),
    ],
)
def test_a_header_or_an_option_states_when_it_is_needed(layout, header, option, per, said):
    reading = load(layout(header), Options(setups_per=option))
    assert (setups(reading.instance), reading.doubts) == (EXPECTED[per], ())
    assert said in " ".join(reading.notes)


def test_otherwise_it_is_needed_before_every_job():
    assert setups(mga.read(single("Setup Press"))) == EXPECTED["job"]
    with pytest.warns(mga.ReadWarning, match="before every order.*per product"):
        assert setups(mga.read(joined("Setup Press"))) == EXPECTED["job"]


@pytest.mark.parametrize(("title", "per"), [("", "product"), (" per order", "job")])
def test_a_table_of_setups_states_it_in_its_title(title, per):
    times = b"Product,Press (min),Pack (min)\nLid,3,4\nCap,2,1\nTin,7,1"
    table = f"Setup times{title}\nProduct,Press,Pack\nLid,10,0\nCap,20,0\nTin,35,0".encode()
    assert setups(mga.read(ORDERS, times, table)) == EXPECTED[per]


@pytest.mark.parametrize("per", ["job", "product"])
def test_thousands_of_jobs_need_no_table_by_job(per):
    rows = [f"J{job},P{job // 3 % 7},3,4,10" for job in range(3000)]
    text = "\n".join(["Job,Product,Press,Pack,Setup Press", *rows]).encode()
    shop = mga.read(text, setups_per=per)
    assert setups(shop) == [10 * (per == "job" or job % 3 == 0) for job in range(3000)]


def test_a_setup_per_product_needs_the_products():
    with pytest.raises(mga.ReadError, match="per product, but no column is 'Product'"):
        mga.read(b"Job,Press,Pack,Setup Press\nA,1,2,5\nB,2,1,5", setups_per="product")
