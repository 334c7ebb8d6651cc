"""What Hölscher prints. Amounts are in million DM.

The scans of Abb. 2, 3 and 5 garble some digits and signs. Those cells hold the values that the text calculates with.
"""

from riskblatt.replication.exhibits import Exhibit, Paper
from riskblatt.replication.printed import Table, in_the_text

ABB_1_ASSETS = Table(
    "Aktiva",
    "Geschäftsart | Volumen | Sollzins | Ausfallrate Kapital | Ausfallrate Zinsen | Risikokosten",
    """
    Kredite an Kreditinstitute  [2000]  [8%]    [0.5%]  [1.5%]  0.124%
    Hypotheken variabel         [3000]  [7.5%]  [3%]    [4%]    0.990%
    Kontokorrentkredite         [5000]  [6%]    [1%]    [5%]    0.650%
    Σ                           10000   6.85%   1.5%    4%      1.764%
    """,
)
ABB_1_LIABILITIES = Table(
    "Passiva",
    "Geschäftsart | Volumen | Habenzins",
    """
    Schuldverschreibungen  [1000]  [6.5%]
    Termineinlagen         [5000]  [5%]
    Sichteinlagen          [4000]  [1%]
    Σ                      10000   3.55%
    """,
)
ABB_1_TEXT = in_the_text("Ausfallrisiko AR  1.764%")
ABB_1 = Exhibit("Abb. 1", "Ausfallrisiko / default risk", [ABB_1_ASSETS, ABB_1_LIABILITIES, ABB_1_TEXT])

TWO_POSITIONS_TEXT = in_the_text(
    """
    ZÄR der Kontokorrentkredite  0.9%
    ZÄR der Termineinlagen       -0.3%
    Gesamtes ZÄR                 0.6%
    """,
    title="Zwei Positionen",
)
TWO_POSITIONS = Exhibit(
    "Beispiel I.2",
    "Zinsänderungsrisiko zweier Positionen / rate risk of two positions",
    [TWO_POSITIONS_TEXT],
    on_sheet="Beispiele",
    is_example=True,
)

ABB_2_ASSETS = Table(
    "Aktiva",
    "Geschäftsart | Volumen | Sollzins alt | Sollzins neu | Δ SZ | Δ TGZ | ZÄR | Elastizität",
    """
    Kredite an Kreditinstitute  [2000]  [8%]    8.3%    0.3%    1.5%  1.2%    [0.8]
    Hypotheken variabel         [3000]  [7.5%]  7.65%   0.15%   1.5%  1.35%   [0.9]
    Kontokorrentkredite         [5000]  [6%]    6.6%    0.6%    1.5%  0.9%    [0.6]
    Σ                           10000   6.85%   7.255%  0.405%  1.5%  1.095%  -
    """,
)
ABB_2_LIABILITIES = Table(
    "Passiva",
    "Geschäftsart | Volumen | Habenzins alt | Habenzins neu | Δ HZ | Δ TGZ | ZÄR | Elastizität",
    """
    Schuldverschreibungen  [1000]  [6.5%]  6.65%   0.15%   1.5%  -1.35%   [0.9]
    Termineinlagen         [5000]  [5%]    6.2%    1.2%    1.5%  -0.3%    [0.2]
    Sichteinlagen          [4000]  [1%]    1%      0%      1.5%  -1.5%    [1]
    Σ                      10000   3.55%   4.165%  0.615%  1.5%  -0.885%  -
    """,
)
ABB_2_TEXT = in_the_text(
    """
    Zinsänderungsrisiko ZÄR  0.21%
    Zinsrisikoelastizität    0.14
    Zinsspanne               3.3%
    """
)
ABB_2 = Exhibit("Abb. 2", "Zinsänderungsrisiko / rate risk", [ABB_2_ASSETS, ABB_2_LIABILITIES, ABB_2_TEXT])

CLOSED_POSITION_TEXT = in_the_text(
    """
    Verlust aus der Forderung       0.10
    Verlust aus der Verbindlichkeit 0.20
    Verlust zusammen                0.30
    """,
    title="Geschlossene Position",
)
CLOSED_POSITION = Exhibit(
    "Beispiel I.3 a",
    "Umwertung einer geschlossenen Position / revaluing a closed position",
    [CLOSED_POSITION_TEXT],
    on_sheet="Beispiele",
    is_example=True,
)
OPEN_POSITION_TEXT = in_the_text(
    """
    Forderung zum Stichtagskurs  20000
    Forderung zum Plankurs       18000
    Betrag der Aufwertung        2000
    Aufwertungsrate              10%
    """,
    title="Offene Forderung",
)
OPEN_POSITION = Exhibit(
    "Beispiel I.3 b",
    "Aufwertung einer offenen Forderung / FX change on an open claim",
    [OPEN_POSITION_TEXT],
    on_sheet="Beispiele",
    is_example=True,
)

_CURRENCY_COLUMNS = "Geschäftsart | Währungsbetrag | Stichtagskurs | Volumen DM | Plankurs"
ABB_3_ASSETS = Table(
    "Aktiva",
    f"{_CURRENCY_COLUMNS} | Verlust absolut | Verlust relativ | Sollzins nominell | Korrektur | Sollzins effektiv",
    """
    Kredite an Kreditinstitute  [800]    [2.50]   2000   [2.30]   160   8%    [8%]    0.32%   7.68%
    Hypotheken variabel         [10000]  [30.00]  3000   [31.20]  -120  -4%   [7.5%]  -0.15%  7.65%
    Kontokorrentkredite         [5000]   -        5000   -        -     -     [6%]    -       6%
    Σ                           -        -        10000  -        290   2.9%  6.85%   0.019%  6.831%
    """,
)
ABB_3_PURCHASES = Table(
    "Terminkauf",
    f"{_CURRENCY_COLUMNS} | Verlust absolut | Verlust relativ",
    "Terminkauf  [1562.50]  [3.20]  5000  [3.04]  250  5%",
)
ABB_3_LIABILITIES = Table(
    "Passiva",
    f"{_CURRENCY_COLUMNS} | Gewinn absolut | Gewinn relativ | Habenzins nominell | Korrektur | Habenzins effektiv",
    """
    Schuldverschreibungen  [400]      [2.50]  1000   [2.30]  80      8%      [6.5%]  0.26%    6.24%
    Termineinlagen         [1562.50]  [3.20]  5000   [3.04]  250     5%      [5%]    0.125%   4.875%
    Sichteinlagen          [4000]     -       4000   -       -       -       [1%]    -        1%
    Σ                      -          -       10000  -       205.50  2.055%  3.55%   0.0885%  3.4615%
    """,
)
ABB_3_SALES = Table(
    "Terminverkauf",
    f"{_CURRENCY_COLUMNS} | Gewinn absolut | Gewinn relativ",
    """
    Terminverkauf         [10000]  [30.00]  3000  [31.20]  -120   -4%
    Terminverkauf Zinsen  [750]    [30.00]  225   [30.60]  -4.50  -2%
    """,
)
ABB_3_TEXT = in_the_text(
    """
    Kursänderungsrisiko KÄR  0.7755%
    KÄR im Bestand           0.845%
    KÄR im Zinsergebnis      -0.0695%
    """
)
ABB_3 = Exhibit(
    "Abb. 3",
    "Kursänderungsrisiko / FX risk",
    [ABB_3_ASSETS, ABB_3_PURCHASES, ABB_3_LIABILITIES, ABB_3_SALES, ABB_3_TEXT],
)

INTEREST_CHECK_ROWS = Table(
    "Kontrollrechnung",
    "Geschäftsart | Währungsbetrag | Zins | Stichtagskurs | Plankurs | Risikokosten",
    """
    Kredite an Kreditinstitute  [800]      [8%]    [2.50]  [2.30]   6.40
    Hypothekarkredite           [10000]    [7.5%]  [30]    [31.20]  -4.50
    Schuldverschreibungen       [400]      [6.5%]  [2.50]  [2.30]   -2.60
    Termineinlagen              [1562.50]  [5%]    [3.20]  [3.04]   -6.25
    Σ                           -          -       -       -        -6.95
    """,
)
INTEREST_CHECK = Exhibit(
    "Beispiel I.3 c",
    "Kursänderungsrisiko der Zinsspanne / FX risk on the interest margin",
    [INTEREST_CHECK_ROWS],
    is_example=True,
)

ABB_4_TEXT = in_the_text(
    """
    Ausfall- und Zinsänderungsrisiko   1.9917%
    Ursprüngliches Ausfallrisiko       1.7640%
    Ursprüngliches Zinsänderungsrisiko 0.2100%
    Summe der Einzelrisiken            1.974%
    Verbundeffekt                      0.0177%
    Effektives Zinsänderungsrisiko     0.2277%
    Effektive Zinsrisikoelastizität    0.1518
    Zunahme der Elastizität            0.0118
    Zinsspanne                         2.8083%
    Reingewinnspanne                   1.3083%
    """
)
ABB_4 = Exhibit(
    "Abb. 4",
    "Ausfall- und Zinsänderungsrisiko / default and rate risk",
    [ABB_4_TEXT],
    remark="Our copy of this table is unreadable. The sheet follows the columns of Abb. 2 and 5, and compares the "
    "figures in the text.",
)

WRITE_DOWN_TEXT = in_the_text(
    """
    Abschreibung in Dollar          4
    Abschreibung in DM              10
    Einwandfreies Kreditvolumen     1990
    Wertminderung durch Aufwertung  159.20
    Außerordentlicher Verlust       169.20
    """,
    title="Ausfall und Aufwertung",
)
WRITE_DOWN = Exhibit(
    "Beispiel II.2 a",
    "Ausfall und Aufwertung zugleich / default and FX change together",
    [WRITE_DOWN_TEXT],
    on_sheet="Beispiele",
    is_example=True,
)

ABB_5_ASSETS = Table(
    "Aktiva",
    f"{_CURRENCY_COLUMNS} | Bewertungsverlust | Ausfallrate Kapital | a.o. Verluste | Ausfallrate Zins"
    "| Zinskapital verzinst | Zinskapital unverzinst | Sollzins nominell | Korrektur | Sollzins effektiv",
    """
    Kredite an Kreditinstitute [800] [2.50]  2000  [2.30]  8%   [0.5%] 8.46%  [1.5%] 1970 30  8.3%    0.332%   7.968%
    Hypotheken variabel      [10000] [30.00] 3000  [31.20] -4%  [3%]   -0.88% [4%]   2880 120 7.65%   -0.153%  7.803%
    Kontokorrentkredite       [5000] -       5000  -       -    [1%]   1%     [5%]   4750 250 6.6%    -        6.6%
    Σ                         -      -       10000 -       2.9% 1.5%   4.428% 4%     -    -   6.9733% 0.02134% 6.95196%
    """,
)
ABB_5_PURCHASES = Table(
    "Terminkauf",
    f"{_CURRENCY_COLUMNS} | Bewertungsverlust | a.o. Verluste",
    "Terminkauf  [1562.50]  [3.20]  5000  [3.04]  5%  5%",
)
ABB_5_LIABILITIES = Table(
    "Passiva",
    f"{_CURRENCY_COLUMNS} | Bewertungsgewinn | a.o. Erträge | Zinskapital | Habenzins nominell | Korrektur"
    "| Habenzins effektiv",
    """
    Schuldverschreibungen  [400]      [2.50]  1000   [2.30]  8%  8%      1000   6.65%   0.266%   6.384%
    Termineinlagen         [1562.50]  [3.20]  5000   [3.04]  5%  5%      5000   6.2%    0.155%   6.045%
    Sichteinlagen          [4000]     -       4000   -       -   -       4000   1%      -        1%
    Σ                      -          -       10000  -       -   2.055%  10000  4.165%  0.1041%  4.0609%
    """,
)
ABB_5_SALES = Table(
    "Terminverkauf",
    f"{_CURRENCY_COLUMNS} | Bewertungsgewinn | a.o. Erträge",
    """
    Terminverkauf         [10000]  [30.00]  3000  [31.20]  -4%  -4%
    Terminverkauf Zinsen  [750]    [30.00]  225   [30.60]  -2%  -2%
    """,
)
ABB_5_TEXT = in_the_text(
    """
    Gesamtrisiko GR                 2.78194%
    Verbundeffekt VE                0.03244%
    Reingewinnspanne                0.51806%
    Ursprüngliches Ausfallrisiko    1.764%
    Effektives Zinsänderungsrisiko  0.2277%
    Effektives Kursänderungsrisiko  0.79024%
    Davon im Bestand                0.87300%
    Bestand, einzeln gemessen       2.345%
    Bestand, zusammen gemessen      2.373%
    Verbundeffekt im Zinsbereich    0.00444%
    Zinskapital der Aktiva          10000
    """
)
ABB_5 = Exhibit(
    "Abb. 5",
    "Ausfall-, Zins- und Kursänderungsrisiko / all three risks",
    [ABB_5_ASSETS, ABB_5_PURCHASES, ABB_5_LIABILITIES, ABB_5_SALES, ABB_5_TEXT],
)

COMPOUND_TERMS = Table(
    "Terme des Verbundeffekts",
    "Geschäftsart | Anteil | Ausfall der Zinsänderung | Kurs der Zinsänderung | Kurs des Kapitalausfalls"
    "| Kurs des Zinsausfalls | Gewichtete Summe",
    """
    Kredite an Kreditinstitute  [0.2]  0.45  1.182   -4  -0.48  -
    Hypotheken variabel         [0.3]  0.6   -0.288  12  0.6    -
    Kontokorrentkredite         [0.5]  3     -       -   -      -
    Schuldverschreibungen       [0.1]  -     0.6     -   -      -
    Termineinlagen              [0.5]  -     3       -   -      -
    Σ                           -      -     -       -   -      3.244
    """,
)
COMPOUND_TEXT = in_the_text("Verbundeffekt VE  0.03244%")
COMPOUND = Exhibit(
    "Beispiel II.2 b",
    "Verbundeffekt, Term für Term / the compound effect, term by term",
    [COMPOUND_TERMS, COMPOUND_TEXT],
    is_example=True,
)

PAPER = Paper(
    "hoelscher",
    "Reinhold Hölscher (1987): Die Messung bankbetrieblicher Risikokosten unter Berücksichtigung von "
    "Risikoverbundeffekten. Kredit und Kapital 4/1987.",
    [
        ABB_1,
        ABB_2,
        ABB_3,
        ABB_4,
        ABB_5,
        TWO_POSITIONS,
        CLOSED_POSITION,
        OPEN_POSITION,
        INTEREST_CHECK,
        WRITE_DOWN,
        COMPOUND,
    ],
)
