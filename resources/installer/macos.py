"""The macOS bundle's description, and the disk image that carries it."""

import platform
import subprocess
from pathlib import Path

from core import __version__

BUNDLE = "Fourfold.app"
IDENTIFIER = "app.fourfold.Fourfold"
# The locked libraries have no wheels for an older one.
OLDEST_SYSTEM = "14.0"
_STUDY = "app.fourfold.study"
PROPERTIES = {
    "CFBundleName": "Fourfold",
    "CFBundleDisplayName": "Fourfold",
    "CFBundleShortVersionString": __version__,
    "CFBundleVersion": __version__,
    "LSApplicationCategoryType": "public.app-category.medical",
    "LSMinimumSystemVersion": OLDEST_SYSTEM,
    "NSHighResolutionCapable": True,
    "NSPrincipalClass": "NSApplication",
    "CFBundleDocumentTypes": [
        {
            "CFBundleTypeName": "Fourfold study",
            "CFBundleTypeIconFile": "fourfold.icns",
            "CFBundleTypeRole": "Editor",
            "LSHandlerRank": "Owner",
            "LSItemContentTypes": [_STUDY],
        }
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _STUDY,
            "UTTypeDescription": "Fourfold study",
            "UTTypeConformsTo": ["public.json"],
            "UTTypeTagSpecification": {"public.filename-extension": ["fourfold"]},
        }
    ],
}


def pack(application: Path, output: Path) -> Path:
    """A disk image with the bundle, which PyInstaller has put beside `application`, and a link to drag it onto."""
    volume = application.with_name("volume")
    volume.mkdir()
    application.with_name(BUNDLE).rename(volume / BUNDLE)
    (volume / "Applications").symlink_to("/Applications")
    image = output / f"fourfold_{__version__}_macos_{platform.machine()}.dmg"
    options = ["-volname", "Fourfold", "-fs", "HFS+", "-format", "ULMO"]
    subprocess.run(["hdiutil", "create", *options, "-srcfolder", volume, image], check=True)
    return image
