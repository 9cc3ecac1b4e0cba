"""Config flows and their forms, as a user goes through them."""

import json

from homeassistant.helpers import entity_registry as er

from tests.integration.home import DOMAIN, upload


async def start(hass, source="user", data=None):
    return await hass.config_entries.flow.async_init(DOMAIN, context={"source": source}, data=data)


async def submit(hass, result, **form):
    result = await hass.config_entries.flow.async_configure(result["flow_id"], form)
    await hass.async_block_till_done()
    return result


def offered(result, name):
    selector = next(value for key, value in result["data_schema"].schema.items() if key == name)
    return [
        option["value"] if isinstance(option, dict) else option
        for option in selector.config["options"]
    ]


def suggested(schema):
    """What the form would submit if the user changed nothing."""
    values = {}
    for key, value in schema.schema.items():
        if hasattr(value, "schema"):
            values[str(key)] = suggested(value.schema)
        elif (suggestion := (key.description or {}).get("suggested_value")) is not None:
            values[str(key)] = suggestion
        elif callable(key.default):
            values[str(key)] = key.default()
    return values


def text(result, name):
    return result["description_placeholders"][name]


def reason(result):
    return text(result, "reason")


async def accept(home, result):
    """Submit each form of the options untouched, up to the end or an error."""
    while result["type"] == "form" and not result["errors"]:
        result = await home.submit(result, suggested(result["data_schema"]))
    return result


async def offer_backup(home, hass_client, content):
    content = content if isinstance(content, bytes) else json.dumps(content).encode()
    return await home.options("restore", {"file": await upload(hass_client, content)})


def backup_of(*chains, **config):
    config = {"chains": list(chains), **config}
    return {"format": "pixelchain-backup", "version": 1, "config": config, "patterns": []}


def entity_ids(hass):
    return set(er.async_get(hass).entities)


def copy_of(home):
    return home.entry.runtime_data.keeper.copy
