import pytest

from fembelt.errors import InputError
from fembelt.reading import parse_yaml, read_yaml

BOMB = "a0: &a0 [x, x, x, x, x]\n" + "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))
ALIAS_CHAIN = "a0: &a0 [x]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}]\n" for i in range(1, 50))


@pytest.mark.parametrize(
    ("text", "data"),
    [
        ("a: yes\nb: 010\nc: 1e-9\nd:", {"a": "yes", "b": "010", "c": "1e-9", "d": None}),
        ("a: {b: 564,5 MPa, c: 0,3}", {"a": {"b": "564,5 MPa", "c": "0,3"}}),
        ("a: {b:1,c:2}\nd:3 mm", {"a": {"b": "1", "c": "2"}, "d": "3 mm"}),
        ("a: [80,90,100]", {"a": ["80", "90", "100"]}),
        ("a\uff1a甲\uff1a乙\uff0c{丙}", {"a": "甲\uff1a乙\uff0c{丙}"}),
        ("a: {b: 'x\uff1ay #z', c: C:/belts}", {"a": {"b": "x\uff1ay #z", "c": "C:/belts"}}),
        ("a: it's # note\nb: 'c'  # it's", {"a": "it's", "b": "c"}),
        ("a:\n\t- b: 1\n\t\tc: 2", {"a": [{"b": "1", "c": "2"}]}),
        ("a:\n    b: 1\n\tc: 2", {"a": {"b": "1", "c": "2"}}),
        ("a:\n  b: 1\n\u3000c: 2", {"a": {"b": "1", "c": "2"}}),
        ("a: &p {b: 1}\nc: {<<: *p, d: 2}", {"a": {"b": "1"}, "c": {"b": "1", "d": "2"}}),
        ('{\n "a": {"b":1},\n "c": "d"\n}', {"a": {"b": "1"}, "c": "d"}),
        ("```yaml\n---\na: 1\n```\n", {"a": "1"}),
    ],
)
def test_text_as_typed(text, data):
    document = parse_yaml(text)
    assert (document.data, document.mistakes) == (data, [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a: !!python/object/apply:builtins.print [x]", "line 1: YAML tags"),
        (BOMB, "too many values"),
        (ALIAS_CHAIN, "nested too deeply"),
        ("a: " + "[" * 5000, "nested too deeply"),
        ("a: &x [*x]", "no finished anchor"),
        ("#" * 300_000, "too large"),
        ("a: 1\n---\nb: 2", "line 3: a second YAML document"),
        ("a: 1\nb: {c: 2\nd: 3", "line 2: .*bracket"),
        ("a: 1\nb 2\nc: 3", "line 2: .*no colon"),
        ("a: 1\nb: Case 1: mounting", "line 2: .*in quotes"),
        ('a: "\\UFFFFFFFF"', "not valid YAML"),
    ],
    ids=lambda value: value[:20],
)
def test_refusals_name_their_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_yaml(text)


def test_duplicate_key_is_reported_with_both_lines():
    assert str(parse_yaml("a:\n  b: 1\n  B: 2", "f.yaml").error()) == (
        "f.yaml, line 3: a.B: repeated key, first given on line 2."
    )


def test_decimal_commas_in_a_list_are_not_taken_for_more_numbers():
    assert "could mark decimals" in str(parse_yaml("a: [1,5, 2,5]").error())


@pytest.mark.parametrize(
    ("value", "encoding", "name"),
    [
        ("40°", "cp1252", "Windows-1252"),
        ("40 N·m", "cp1252", "Windows-1252"),
        ("Größe", "cp1252", "Windows-1252"),
        ("40°", "cp950", "Big5"),
        ("40°", "gbk", "GBK"),
        ("三角皮帶", "cp950", "Big5"),
        ("橡膠", "cp950", "Big5"),
        ("风机传动", "gbk", "GBK"),
        ("橡胶", "gbk", "GBK"),
        ("ベルト駆動の表示", "cp932", "Shift JIS"),
        ("Клиновой ремень", "cp1251", "Windows-1251"),
    ],
)
def test_a_value_in_a_legacy_code_page_is_read_and_the_guess_is_said(tmp_path, value, encoding, name):
    (tmp_path / "f.yaml").write_bytes(f"a: {{b: {value}}}\n".encode(encoding))
    document = read_yaml(tmp_path / "f.yaml")
    assert document.data == {"a": {"b": value}}
    assert f"read as {name}" in document.notes[0]


@pytest.mark.parametrize("encoding", ["cp949", "koi8-r"])
def test_a_name_in_a_code_page_that_is_not_recognised_draws_the_warning(tmp_path, encoding):
    (tmp_path / "f.yaml").write_bytes("name: Ремень\n".encode(encoding))
    assert "save it as UTF-8" in read_yaml(tmp_path / "f.yaml").notes[0]


@pytest.mark.parametrize("name", ["Ремень", "Ιμάντας", "벨트", "皮帶"])
def test_a_legacy_comment_leaves_a_utf8_name_alone(tmp_path, name):
    (tmp_path / "f.yaml").write_bytes(f"name: {name}\n".encode() + "# 風機傳動\n".encode("cp950"))
    assert read_yaml(tmp_path / "f.yaml").data == {"name": name}


@pytest.mark.parametrize(
    ("content", "cause"), [(b"PK\x03\x04..", "office document"), (b"\x89PNG\0\0\0\0\1", "not a text file")]
)
def test_a_file_that_is_not_text_is_named(tmp_path, content, cause):
    (tmp_path / "f.yaml").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read_yaml(tmp_path / "f.yaml")
