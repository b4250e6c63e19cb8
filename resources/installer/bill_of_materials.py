"""The CycloneDX list of what an installer holds."""

import json
import uuid
from datetime import UTC, datetime

from resources.notices import Component


def bill_of_materials(version: str, build: str, components: list[Component]) -> str:
    application = {
        "type": "application",
        "bom-ref": "fourfold",
        "name": "fourfold",
        "version": version,
        "licenses": [{"license": {"id": "MIT"}}],
        "properties": [{"name": "fourfold:build", "value": build}],
    }
    bill = {
        "bomFormat": "CycloneDX",
        "specVersion": "1.6",
        "serialNumber": uuid.uuid4().urn,
        "version": 1,
        "metadata": {"timestamp": datetime.now(UTC).isoformat(timespec="seconds"), "component": application},
        "components": [_entry(component) for component in components],
        "dependencies": [{"ref": "fourfold", "dependsOn": [component.purl for component in components]}],
    }
    text = json.dumps(bill, indent=2) + "\n"
    _validate(text)
    return text


def _entry(component: Component) -> dict[str, object]:
    from cyclonedx.spdx import is_expression

    entry: dict[str, object] = {
        "type": "library",
        "bom-ref": component.purl,
        "name": component.name,
        "version": component.version,
        "purl": component.purl,
    }
    licence = component.licence or "See THIRD-PARTY-NOTICES.txt"
    entry["licenses"] = [{"expression": licence} if is_expression(licence) else {"license": {"name": licence}}]
    if component.libraries:
        entry["components"] = [{"type": "file", "name": name} for name in component.libraries]
    return entry


def _validate(text: str) -> None:
    from cyclonedx.schema import SchemaVersion
    from cyclonedx.validation.json import JsonStrictValidator

    if error := JsonStrictValidator(SchemaVersion.V1_6).validate_str(text):
        raise ValueError(f"The bill of materials breaks the CycloneDX schema: {error}")
