"""A real SRU catalogue on loopback: Index Data's Zebra, holding three invented records."""

import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

from tests.postgres import free_port

needs_zebra = pytest.mark.skipif(not shutil.which("zebrasrv"), reason="Zebra is not installed")
SLIM = "http://www.loc.gov/MARC21/slim"


def record(number, issn, title, frequency="", coded=" "):
    fields = {"022": ("a", issn), "245": ("a", title), "260": ("b", "Lantern Press,"), "310": ("a", frequency)}
    data = "".join(
        f'<datafield tag="{tag}" ind1=" " ind2=" "><subfield code="{code}">{text}</subfield></datafield>'
        for tag, (code, text) in fields.items()
        if text
    )
    controls = (
        f'<controlfield tag="001">{number}</controlfield><controlfield tag="008">{"x" * 18}{coded}</controlfield>'
    )
    return f"<record><leader>00000cas a2200000 a 4500</leader>{controls}{data}</record>"


RECORDS = (
    record("b100", "1234-5679", "Ku\u0308stenforschung /", "Monthly (except Aug.),"),
    record("b200", "0000-0019", "Moth notes.", coded="q"),
    record("b201", "0000-0019", "Moth notes online."),
)
FILES = {
    "records.xml": f'<collection xmlns="{SLIM}">{"".join(RECORDS)}</collection>',
    "zebra.cfg": "profilePath: .\nmodulePath: {modules}\nrecordType: dom.filter.xml\nencoding: UTF-8\n",
    "filter.xml": """<dom xmlns="http://indexdata.com/zebra-2.0">
        <extract name="index"><xslt stylesheet="index.xsl"/></extract>
        <retrieve name="marcxml"/>
        <input><xmlreader level="1"/></input></dom>""",
    "index.xsl": f"""<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
        xmlns:z="http://indexdata.com/zebra-2.0" xmlns:m="{SLIM}">
        <xsl:template match="/m:record"><z:record z:id="{{m:controlfield[@tag='001']}}">
        <z:index name="issn:w"><xsl:value-of select="m:datafield[@tag='022']"/></z:index>
        </z:record></xsl:template></xsl:stylesheet>""",
    "cql.txt": "set.bath = http://zing.z3950.org/cql/bath/2.0/\nindex.bath.issn = 1=issn\n"
    "relation.eq = 2=3\nposition.any = 3=3\nstructure.* = 4=1\ntruncation.none = 5=100\n",
    "server.xml": """<yazgfs><listen id="here">tcp:127.0.0.1:{port}</listen>
        <server listenref="here"><config>zebra.cfg</config><cql2rpn>cql.txt</cql2rpn>
        <retrievalinfo><retrieval syntax="xml" name="marcxml"/></retrievalinfo></server></yazgfs>""",
}


def _wait_for(port):
    for _ in range(200):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)) == 0:
                return
        time.sleep(0.05)
    raise RuntimeError("Zebra did not start.")


@contextmanager
def zebra(folder):
    """Gives the catalogue's address."""
    port = free_port()
    modules = next(Path("/usr/lib").glob("*/idzebra-2.0/modules"), "/usr/lib/idzebra-2.0/modules")
    for name, text in FILES.items():
        (folder / name).write_text(text.replace("{port}", str(port)).replace("{modules}", str(modules)))
    for tables in Path("/usr/share/idzebra-2.0/tab").glob("*"):
        if tables.name in ("default.idx", "string.chr", "numeric.chr", "urx.chr"):
            shutil.copy(tables, folder)
    subprocess.run(["zebraidx", "update", "records.xml"], cwd=folder, check=True, capture_output=True)
    with subprocess.Popen(["zebrasrv", "-f", "server.xml", "-l", "server.log"], cwd=folder) as server:
        try:
            _wait_for(port)
            yield f"http://127.0.0.1:{port}/Default"
        finally:
            server.kill()
