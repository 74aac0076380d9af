import subprocess
import sys


def test_a_page_keeps_its_tables_without_vl_convert(tmp_path):
    script = (
        "import sys; sys.modules['vl_convert'] = None; from linerplan.cli.main import main; main()"
    )
    arguments = ["solve", "example:six-ports", "--out", tmp_path / "plan.html"]
    done = subprocess.run(
        [sys.executable, "-c", script, *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("no charts or map") == 1
    page = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "<table" in page
    assert "Not drawn" in page
