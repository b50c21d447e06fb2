"""Builds the wheel, installs it outside the checkout, and uses it. With --git, installs from the repository."""

import json
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.exchange import files
from tests.processes import Visitor, manage, serving
from tests.samples import ROOT


def install(folder):
    uv = [sys.executable, "-m", "uv", "--quiet"]
    subprocess.run([*uv, "venv", "--python", sys.executable, folder / "venv"], check=True)
    source = f"git+{ROOT.as_uri()}"
    if "--git" not in sys.argv:
        subprocess.run([*uv, "build", "--wheel", "--out-dir", folder, ROOT], check=True)
        source = next(folder.glob("*.whl"))
    subprocess.run([*uv, "pip", "install", "--python", folder / "venv", source], check=True)
    return [str(next(folder.glob("venv/*/serialdesk*")))]


def main():
    with TemporaryDirectory() as name:
        folder = Path(name)
        program, data = install(folder), folder / "data"
        inputs = {
            "in.csv": files.SUBSCRIPTIONS,
            "in.edi": files.INVOICE,
            "ole.xml": files.OLE_XML,
            "names.csv": "name\nAbara\n",
        }
        inputs |= {
            "orders.csv": "title,vendor\nAtlas,Kestrel\n",
            **{f"aleph/{name}": text for name, text in files.aleph().items()},
        }
        (folder / "aleph").mkdir()
        for file, text in inputs.items():
            (folder / file).write_text(text, "utf-8")
        password = json.loads(manage(data, "demo", "--json", program=program).stdout)["password"]
        commands = """import_subscriptions in.csv; import_vendors names.csv; import_readers names.csv; import_orders orders.csv;
            import_edi in.edi; import_ole ole.xml; import_aleph aleph; export_aleph out; export_marc out.xml;
            import_marc out.xml; export pieces --output out.xlsx; print_claim_letters; print_order_claims;
            print_routing_slips; order_log_report --type 31 --output log.pdf; review_action_dates; nightly; export_kbart;
            predict --pattern $ano. --last $a1; backup copy; restore copy --replace"""
        for command in commands.split(";"):
            result = manage(data, *command.split(), program=program)
            assert result.returncode == 0, (command, result.stdout, result.stderr)
        with serving(data, program=program) as server:
            visitor = Visitor(server.url, "demo", password)
            assets = re.findall(r'(?:src|href)="(/static/[^"]+)"', visitor.get("/").decode())
            assert len(assets) > 3 and all(map(visitor.get, assets))
            assert visitor.get("/outbox/1/letter.pdf").startswith(b"%PDF")
            visitor.post("/language/", language="de")
            assert "Abmelden" in visitor.get("/").decode()
    print("Installed outside the checkout: every command ran, and pages, styles, fonts and translations were served.")


if __name__ == "__main__":
    main()
