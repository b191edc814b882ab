"""An output's ending may not promise another format."""

import pytest

from earlyshare import InputError
from earlyshare.writing.saving import check_destinations


@pytest.mark.parametrize("name", ["t.csv", "t.XLSX", "t.pdf", "t.tex", "t.py"])
def test_an_ending_of_another_format_is_refused(tmp_path, name):
    with pytest.raises(InputError, match=r"Name it .*t\.json"):
        check_destinations(None, tmp_path / name, formats=(".html", ".json"))
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["t.json", "t.JSON", "t", "t.txt", "t.cert", "t.2024"])
def test_an_ending_that_promises_nothing_else_is_taken(tmp_path, name):
    check_destinations(tmp_path / name, formats=(".json",))
    assert not list(tmp_path.iterdir())
