import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parent.parent.parent


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_of_a_page_prints_what_its_comments_say(page, capsys):
    code = "\n".join(
        re.findall(r"^```python\n(.*?)^```", (CHECKOUT / page).read_text("utf-8"), re.DOTALL | re.MULTILINE)
    )
    promised = re.findall(r"print\(.*\)  # (.*)", code)
    exec(compile(code, page, "exec"), {})
    assert promised
    assert set(promised) <= set(capsys.readouterr().out.splitlines())
