import gzip

import pytest

from coterie import CoterieWarning, InputError, decode, read_bytes, read_text
from coterie.resources import limited


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
@pytest.mark.filterwarnings("error")
def test_unicode_needs_no_guess(encoding):
    assert decode("name,größe\n1,2\n".encode(encoding), "f")[0] == "name,größe\n1,2\n"


def test_every_line_end_becomes_one():
    assert decode(b"a\r\nb\rc\r\r\nd\n\x1a", "f")[0] == "a\nb\nc\nd\n"


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *(
            ("cp1252", names)
            for names in (
                "é",
                "Größe,Müller",
                "µg/mL,°C,m²,±5",
                "São João,informação",
                "£,€ price,“quoted” \u2013 it\u2019s",
                "Ærø,Þórður,Šiauliai",
                "µM,CO²,ÉTÉ,pääkaupunki",
            )
        ),
        ("mac_roman", "Größe,Müller,café"),
        ("cp1250", "Łódź,Wrocław,Białystok,Dąbrowa"),
        ("cp1251", "Город,Население,Москва,Средний возраст"),
        ("cp1253", "Πόλη,Πληθυσμός,Αθήνα,Μέση ηλικία"),
        ("cp932", "名前,年齢,東京都,データの種類"),
        ("gb18030", "姓名,年龄,城市,北京,数据类型"),
        ("cp949", "이름,나이,도시,서울특별시"),
    ],
)
def test_legacy_code_pages_are_guessed_with_a_warning(encoding, names):
    text = "1.5,2.5,3.5\n" * 2000 + f"{names}\n"
    with pytest.warns(CoterieWarning, match="set `encoding`"):
        assert decode(text.encode(encoding), "f") == (text, encoding)


def test_one_legacy_byte_does_not_spoil_a_utf8_file():
    with pytest.warns(CoterieWarning, match="mixed"):
        assert decode("Zoë,Größe\n".encode() + b"caf\xe9\n", "f")[0] == "Zoë,Größe\ncafé\n"


@pytest.mark.parametrize(
    ("data", "encoding", "words"),
    [
        (b"a", "klingon", "no encoding called"),
        (b"\xe9", "utf-8", "not valid utf-8"),
        (b"a,b\n1,\0\n" * 3, None, "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\0\0", None, "Save it as xlsx"),
        (b"BZh91AY&SY\xff", None, "bzip2"),
    ],
)
def test_what_is_not_text_is_refused(data, encoding, words):
    with pytest.raises(InputError, match=words):
        decode(data, "f", encoding)


def test_gzip_is_known_by_its_content_and_checked(tmp_path):
    path, packed = tmp_path / "plain.csv", gzip.compress(b"a,b\n" * 10_000)
    path.write_bytes(packed)
    assert read_text(path) == "a,b\n" * 10_000 and read_bytes(path, 3) == b"a,b"
    with limited(memory=100_000), pytest.raises(InputError, match="memory budget"):
        read_bytes(path)
    path.write_bytes(packed[:-9])
    with pytest.raises(InputError, match="cut short"):
        read_bytes(path)
