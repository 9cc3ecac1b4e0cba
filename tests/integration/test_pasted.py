"""An effect's YAML, as people pass it around."""

from textwrap import indent

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.pixelchain.actions.pasted_yaml import read_yaml, unwrapped

TEXT = """\
version: 1
palette: ["#0010a0", "#6000c0"]
highlight: "#ffffff" # White
layers:
  - type: noise
    drift: -2
"""
LAYERS = [{"type": "noise", "drift": -2}]
MEANT = {"version": 1, "palette": ["#0010a0", "#6000c0"], "highlight": "#ffffff", "layers": LAYERS}
FORMS = {
    "as it is": TEXT,
    "from Windows": "\ufeff" + TEXT.replace("\n", "\r\n"),
    "from a web page": TEXT.replace(" ", "\xa0").replace('"#', "“#").replace('"', "”"),
    "with tabs": TEXT.replace("  ", "\t"),
    "in a fence": f"```yaml\n{TEXT}```\n",
    "with no quotes": TEXT.replace('"', ""),
    "as a list with no quotes": TEXT.replace('["#0010a0", "#6000c0"]', "\n- #0010a0\n- #6000c0"),
    "a call": "action: pixelchain.save_effect\ndata:\n  name: A\n  definition:\n"
    + indent(TEXT, "    "),
    "a response": "light.desk:\n  name: A\n  definition:\n" + indent(TEXT, "    "),
}


def test_each_way_to_write_it_means_the_same():
    for form, text in FORMS.items():
        assert unwrapped(read_yaml(text)) == MEANT, form


def test_what_cannot_be_read_is_refused_with_its_line():
    for text, reason in (
        (TEXT + TEXT, "line 7: version is there twice"),
        ("a: &a [1]\nb: *a", "line 1: aliases are not allowed"),
        ("a: &a [*a]", "line 1: aliases are not allowed"),
        ("version: 1\n layers: []", "line 2: mapping values are not allowed here"),
        ("a: !!python/name:os.system", "line 1: could not determine a constructor"),
        ("- " * 2000, "recursion"),
        ("a: \0", "special characters"),
        ("a: 2026-13-01", "month"),
        ("a: !!bool maybe", "its !! tag"),
        ("a: !!timestamp soon", "its !! tag"),
        ("a: !!int ''", "its !! tag"),
    ):
        with pytest.raises(ServiceValidationError) as refused:
            read_yaml(text)
        assert reason in refused.value.translation_placeholders["reason"]
    for text in ("[" * 5000, TEXT * 1000):
        with pytest.raises(ServiceValidationError) as refused:
            read_yaml(text)
        assert refused.value.translation_key == "definition_too_long"


def test_what_is_no_effect_is_refused_in_plain_words():
    for key, texts in (
        ("definition_empty", ("", " \n", "# A comment", "```yaml\n```", "{}")),
        ("definition_not_effect", ("Try this", "Look: nice", "- type: fill", "7", "definition: 7")),
    ):
        for text in texts:
            with pytest.raises(ServiceValidationError) as refused:
                unwrapped(read_yaml(text))
            assert refused.value.translation_key == key, text
