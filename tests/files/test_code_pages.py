import pytest

from moo_owf.core.errors import InputError
from moo_owf.files.structured import read_mapping
from moo_owf.files.tables import read_table

WESTERN = (
    "Süd|Größe|Rødsand|Læsø|Ærø|Fécamp|Côte d’Opale|première|cœur|Île|fenêtre créée|Coruña|São João|Estação|Città|"
    "Påskön|Hyvää|k£|£m|m³|Nm³/h|°C|±5|N° 1|Nº 2|5 €|“Süd”|µm|Öl–Pumpe|« Nord »|Éole"
)
FOREIGN = {
    "cp1250": "Łeba|Bałtyk|Gdańsk|Dębki|Pręt|Sieć|Świnoujście|Łożysko|Skrzydło|Wał|Pąk|WAŁ|Ż1|Převodovka|Věž|Erőmű|Čep",
    "iso8859_2": "Śruba|Pąk|Oś|Źródło",
    "cp1254": "Dişli|Çeşme|İzmir|Bandırma|Yatağı",
    "gbk": "风机|1号|东|叶片|齿轮箱|A区",
    "big5": "風機|一",
    "shift_jis": "風車|東",
    "cp1251": "Вал|Т1|Б",
}


@pytest.fixture
def names_in(tmp_path):
    def call(name, written_in, **options):
        (tmp_path / "a.csv").write_bytes(f"turbine,age\n{name},1\n".encode(written_in))
        return read_table(tmp_path / "a.csv", ["turbine"], **options).texts(0)

    return call


@pytest.mark.parametrize("name", WESTERN.split("|"))
def test_western_names_are_read(names_in, name):
    assert names_in(name, "cp1252") == [name]


@pytest.mark.parametrize(
    ("page", "name"), [(page, name) for page, names in FOREIGN.items() for name in names.split("|")]
)
def test_other_code_pages_are_refused_until_they_are_stated(names_in, tmp_path, page, name):
    with pytest.raises(InputError, match=r"line 2.*UTF-8, or set its encoding"):
        names_in(name, page, key="its {}".format)
    assert names_in(name, page, encoding=page) == names_in(name, "utf-8") == [name]
    (tmp_path / "a.yaml").write_bytes(f"name: {name}\n".encode(page))
    with pytest.raises(InputError, match="Save the file as UTF-8"):
        read_mapping(tmp_path / "a.yaml")


def test_the_refusal_offers_the_likely_reading(names_in):
    with pytest.raises(InputError, match="'Łeba' in cp1250"):
        names_in("Łeba", "cp1250")


def test_foreign_letters_do_no_harm_where_they_are_not_read(tmp_path):
    (tmp_path / "a.csv").write_bytes("Bałtyk\nturbine,age,note\nA,1,Łożysko\n".encode("cp1250"))
    table = read_table(tmp_path / "a.csv", ["turbine", "age"])
    assert (table.texts(0), table.numbers(1).tolist()) == (["A"], [1])
