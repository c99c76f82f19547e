"""The effects' small pictures, as the API serves them."""

import numpy as np

from tests.support.page import Served


def test_every_effect_has_a_picture_of_its_own_in_the_colours_asked_for(start):
    page = Served(start, "--sim")
    schema = page.get("schema")
    width, height = schema["thumbnails"]["width"], schema["thumbnails"]["height"]

    def frames(**effect):
        status, data = page.ask("POST", "/api/thumbnail", effect)
        assert status == 200, data
        return np.frombuffer(data, np.uint8).reshape(-1, height, width, 3)

    pictures = {name: frames(name=name) for name in schema["effects"]}
    assert not pictures.pop("off").any()
    for name, picture in pictures.items():
        matrix, strip = picture[:, :-2], picture[:, -1]
        assert min(matrix.max(), strip.max()) > 60, name
        assert (picture != picture[0]).any() or name == "solid", name
    del pictures["playlist"]  # which begins with another
    assert len({picture.tobytes() for picture in pictures.values()}) == len(pictures)
    assert frames(name="chase", palette=["#0000ff"]).sum(axis=(0, 1, 2)).argmax() == 2
    status, answer = page.ask("POST", "/api/thumbnail", {"name": "wavy"})
    assert (status, "did you mean wave?" in answer["error"]) == (400, True)
