"""Every error, palette, action and field has its words."""

import json
import re
from collections import defaultdict
from itertools import product

import yaml

from custom_components.pixelchain import errors
from custom_components.pixelchain.health import issues
from pixelchain_tools.paths import FIRMWARE, INTEGRATION

WORDS = json.loads((INTEGRATION / "translations" / "en.json").read_text())
SOURCE = "".join(path.read_text() for path in FIRMWARE.rglob("*.py"))


def test_each_refusal_of_the_firmware_is_translated_with_its_own_placeholders():
    refusals = dict(re.findall(r'Refused\(\s*"(\w+)",\s*"([^"]*)"', SOURCE))
    del refusals["internal"]
    assert len(refusals) > 15
    assert set(refusals) <= errors.USER_ERRORS | errors.DEVICE_ERRORS <= set(WORDS["exceptions"])
    for code, template in refusals.items():
        assert set(re.findall("{.*?}", WORDS["exceptions"][code]["message"])) <= set(
            re.findall("{.*?}", template)
        )


def test_each_problem_has_a_repair():
    kinds = set(re.findall(r'problems(?:\[.*\] = |\.setdefault\(\w+, )"(\w+)"', SOURCE))
    assert {"damaged", "safe_mode"} <= kinds <= set(issues.KINDS)
    ours = {
        issues.LOST,
        issues.CUT_SHORT,
        issues.COPIES_UNREADABLE,
        issues.BETTER_LIGHT,
        "restarted",
    }
    assert {*issues.KINDS, *issues.STREAM_KINDS, *ours} == set(WORDS["issues"])


def test_each_action_and_field_has_a_name_a_selector_and_an_icon():
    actions = yaml.safe_load((INTEGRATION / "services.yaml").read_text())
    assert set(actions) == set(json.loads((INTEGRATION / "icons.json").read_text())["services"])
    for action, described in actions.items():
        assert set(described["fields"]) == set(WORDS["services"][action]["fields"])
        assert all("selector" in field for field in described["fields"].values())


async def test_each_palette_has_a_name(make_rig):
    chips = (await make_rig()).client.description.chips.values()
    assert {p for chip in chips for p in chip.palettes} == set(
        WORDS["entity"]["select"]["palette"]["state"]
    )


def test_a_count_of_one_has_its_singular():
    for key, nouns in errors.SINGULARS.items():
        for counts in product((1, 2), repeat=len(nouns)):
            values = defaultdict(str, zip(nouns, counts, strict=True))
            template = WORDS["exceptions"][errors.invalid(key, **values).translation_key]["message"]
            sentence = template.format_map(values).lower()
            for name, noun in nouns.items():
                assert re.search(rf"\b{values[name]} {noun}{'s' * (values[name] > 1)}\b", sentence)
