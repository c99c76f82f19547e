import re
from pathlib import Path

from beatlight.config import parse_config

STAGE = Path(__file__).parents[2] / "docs/stage.md"


def test_each_recipe_for_the_stage_is_a_whole_settings_file():
    recipes = re.findall(r"```yaml\n(.*?)```", STAGE.read_text(), re.S)
    kinds = [parse_config(recipe).outputs[0].__struct_config__.tag for recipe in recipes]
    assert kinds == ["midi", "link", "os2l"]
