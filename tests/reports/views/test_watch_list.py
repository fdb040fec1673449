from tests.support.site import listed


def test_the_menus_watch_list_is_the_most_relevant_ratings(world, reader):
    assert listed(reader, "/watch/") == listed(reader, f"{world.url}watch/") > 0
