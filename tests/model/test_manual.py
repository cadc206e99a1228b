from tools import equations


def test_the_page_of_equations_is_current():
    written = equations.PAGE.read_text(encoding="utf-8")
    assert written == equations.page(), "run python tools/equations.py"
