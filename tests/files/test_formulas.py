import pytest

from riskblatt.files import formulas


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ("=[1]!AR(A1)+[1]!zaer(B1)", "=AR(A1)+ZAER(B1)"),
        ("='C:\\Users\\O''Neil Müller\\XLSTART\\riskblatt.xlam'!IRB_RW(A1,1)", "=IRB_RW(A1,1)"),
        ("=riskblatt.xlam!GR(A1)*_xludf.VE(A1)", "=GR(A1)*VE(A1)"),
        ('="[1]!AR("&A1', None),
        ("=[2]!AR(A1)", None),
        ("='C:\\other.xlam'!AR(A1)", None),
        ("=[1]!FOREIGN(A1)+[1]Sheet!A1+YEAR(A1)", None),
    ],
)
def test_only_our_links_are_removed(given, plain):
    assert formulas.without_links(given, {"[2]"}) == (plain or given)


@pytest.mark.parametrize(
    ("given", "filled"),
    [
        ('IRB_RW(A1,0.5,,"a,,b")', 'IRB_RW(A1,0.5,"","a,,b")'),
        ("IF(A1,,IRB_RW(,IF(1,,2),))", 'IF(A1,,IRB_RW("",IF(1,,2),""))'),
        ("GINI('a,,(b'!A1:A2,T[[#All],[x'],,]],{1,2;3,4},)", "GINI('a,,(b'!A1:A2,T[[#All],[x'],,]],{1,2;3,4},\"\")"),
        ("[2]!AR(1,,2)", "[2]!AR(1,,2)"),
    ],
)
def test_only_our_skipped_arguments_are_filled(given, filled):
    assert formulas.with_skipped_as_blank(given) == filled
