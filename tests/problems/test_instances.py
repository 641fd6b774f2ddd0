from moo_owf.problems.instances import merge


def test_an_items_name_wins_over_its_position():
    parts = [{"name": name, "age": 0} for name in ("1", 2, "gearbox")]
    assert [part["age"] for part in merge(parts, {"1": {"age": 40}, 2: {"age": 50}}, "components")] == [40, 50, 0]
    assert [part["age"] for part in merge(parts, {"0": {"age": 40}}, "components")] == [40, 0, 0]
