from tests.support.site import charts_of, codes_of, links_of, text_of


def compare(client, world, *codes, **params):
    return client.get(f"{world.url}comparison/", {"pick": codes, **params})


def measure(response, name):
    return next(each for each in response.context["measures"] if name in each.name.lower()).cells


def test_six_stand_side_by_side_in_the_order_picked(world, select, reader):
    codes = codes_of(select())[5::-1]
    response, last = compare(reader, world, *codes), world.table.query("year == 2024")
    revenue = last.set_index("edrpou").loc[codes, "2000"]
    assert [text for text, _ in measure(response, "revenue")] == [f"{r:,.0f}" for r in revenue]
    assert [len(chart["data"]) for chart in charts_of(response).values()] == [6, 6]


def test_the_best_value_is_marked_and_an_unknown_one_never_is(world, shown, reader):
    response = compare(reader, world, world.indebted, world.plain, world.silent, world.broken)
    cells = measure(response, shown.method.indicators["autonomy"].name.en.lower())
    assert [is_best for _, is_best in cells] == [False, True, False, False]
    assert [text for text, _ in cells[2:]] == ["—", "—"]
    assert "Not in the rating that year" in text_of(response)


def test_a_lone_enterprise_is_best_at_nothing(world, reader):
    measures = compare(reader, world, world.plain).context["measures"]
    assert {is_best for each in measures for _, is_best in each.cells} == {False}


def test_an_enterprise_is_added_by_search_and_only_once(world, reader):
    added = f"{world.url}comparison/?pick={world.plain}&pick={world.marked_up}"
    assert added in links_of(compare(reader, world, world.plain, q="жирний"))
    assert "No other enterprise" in text_of(compare(reader, world, world.marked_up, q="жирний"))


def test_with_nobody_picked_it_says_how_to_begin(world, reader):
    assert "Choose enterprises to compare" in text_of(compare(reader, world))
