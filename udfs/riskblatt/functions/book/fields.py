"""The columns of the deal list."""

from dataclasses import replace

import numpy as np

from riskblatt.cells.contents import AMOUNT, DATE, LABEL, MARKET_RATE, MATURITY, SHARE, Keywords, Number
from riskblatt.cells.fields import Field
from riskblatt.functions.common import ASSET, FREQUENCIES, POSITION_SIDES, PRODUCTS
from riskblatt.functions.regulation import CLASSES
from riskblatt.models.dates import NO_DATE, DayCount

DAY_COUNTS = Keywords(
    {
        DayCount.THIRTY_360: ("30/360", "deutsch", "30E/360", "360/360", "German"),
        DayCount.ACTUAL_360: ("act/360", "Eurozins", "actual/360", "365/360", "a/360"),
        DayCount.ACTUAL_365: ("act/365", "englisch", "actual/365", "act/365F", "365/365", "a/365"),
    }
)
_WEIGHT = Number("a risk weight from 0 to 1,250 %", 0, 12.5, percent=True)
#: The code of an empty cell where a keyword has no default.
NO_KEYWORD = -1

FIELDS = {
    "deal": Field(
        LABEL,
        "Geschäft,Geschäftsnummer,Geschäftsnr,Konto,Kontonummer,Kontonr,Vertrag,Vertragsnummer,Kredit,Kreditnummer,Nr",
        "deal,deal id,id,contract,contract id,account,loan,loan id",
        "A label.",
        "",
    ),
    "side": Field(
        POSITION_SIDES,
        "Seite,Bilanzseite,Aktiv/Passiv,Aktiva/Passiva,A/P",
        "side,asset/liability",
        "Aktiva or Passiva; for a non-interest item, Einzahlung or Auszahlung.",
        ASSET,
        "Aktiva",
        "seite|aktiv.*passiv|sollhaben|^sh$|vorzeichen|richtung|liabilit|direction",
        telltale="passiva?|liabilit(y|ies)",
    ),
    "product": Field(
        PRODUCTS,
        "Produkt,Produktart,Produkttyp,Tilgungsart,Tilgungsform",
        "product,product type,repayment type",
        "It may be empty for an annuity with a Leistung or a Tilgung.",
        NO_KEYWORD,
    ),
    "balance": Field(
        AMOUNT,
        "Restschuld,Saldo,Restkapital,Restsaldo,Bestand,Betrag,Volumen,Inanspruchnahme",
        "balance,outstanding,outstanding balance,amount,exposure,EAD",
        "Outstanding at the valuation date, without a sign. For a line its undrawn part, for a non-interest item one "
        "payment.",
        np.nan,
    ),
    "rate": Field(
        MARKET_RATE,
        "Zins,Zins p.a.,Zinssatz,Zinssatz p.a.,Nominalzins,Nominalzins p.a.,Nominalzinssatz,"
        "Sollzins,Sollzinssatz,Kupon",
        "interest rate,interest rate p.a.,interest,coupon,nominal rate",
        "Nominal, per year.",
        np.nan,
    ),
    "start": Field(
        DATE,
        "Beginn,Laufzeitbeginn,Vertragsbeginn,Valuta,Valutadatum,Auszahlungsdatum,Startdatum",
        "start,start date,value date",
        "Interest accrues from here at the earliest. After the valuation date, the payout is a cash flow too.",
        NO_DATE,
        "running",
        "beginn|^start|valutier|auszahlung|origination|disburs",
    ),
    "maturity": Field(
        MATURITY,
        "Fälligkeit,Endfälligkeit,Fälligkeitsdatum,fällig,fällig am,Laufzeitende,Vertragsende,Ende",
        "maturity,maturity date,end date,due date",
        "The last payment. An annuity with a payment needs none, and a demand position ends after 11 years.",
        NO_DATE,
        resembles="faellig|laufzeit|maturit",
    ),
    "fixed_until": Field(
        MATURITY,
        "Zinsbindung,Zinsbindung bis,Zinsbindungsende,Ende Zinsbindung,Ende der Zinsbindung,Sollzinsbindung,"
        "Festzins bis,Zinsanpassung,nächste Zinsanpassung",
        "fixed until,next reset,reset date,repricing date",
        "The end of the fixed rate, or a floater's next reset.",
        NO_DATE,
        "the maturity",
        "bindung|festzins|zinsfest|festschreib|anpassung|^zb|fix|reset|repric",
    ),
    "frequency": Field(
        FREQUENCIES,
        "Zahlungen p.a.,Zahlungen,Zahlungen pro Jahr,Raten p.a.,Zahlweise,Zahlungsweise,Zahlungsrhythmus,Frequenz",
        "frequency,payments per year,payments p.a.,payment frequency",
        "Payments a year. A Leistung needs it.",
        0,
        "1",
        "frequen|rhythm|turnus|periodi|intervall|zahl(ungs)?weise|zahlungen",
        telltale="(monat|vierteljähr|halbjähr)lich|monthly|quarterly",
    ),
    "payment": Field(
        AMOUNT,
        "Leistung,Leistungsrate,Annuität,Annuitätenrate",
        "payment,annuity,regular payment",
        "An annuity's payment per period.",
        np.nan,
        resembles="leistung|annuit|monatsrate|ratenh|ratenbetrag|payment(?!d)|instal",
    ),
    "repayment_rate": Field(
        replace(SHARE, doubtful_above=0.99),
        "Tilgung,Tilgung p.a.,anfängliche Tilgung,anf. Tilgung,Anfangstilgung,Tilgungssatz,Tilgungssatz p.a.",
        "repayment rate,initial repayment,initial repayment rate",
        "A share of the Nominal per year, in place of a Leistung. An annuity pays (Zins + Tilgung) × Nominal.",
        np.nan,
        resembles="^(anf.*)?tilg|repayment|amorti",
    ),
    "nominal": Field(
        AMOUNT,
        "Nominal,Nominalbetrag,Ursprungsbetrag,Ursprungskapital,Darlehensbetrag",
        "nominal,original amount,notional",
        "The amount that the Tilgung refers to.",
        np.nan,
        "the Restschuld",
        "ursprung|original|nennbetrag|nennwert",
    ),
    "day_count": Field(
        DAY_COUNTS,
        "Zinsmethode,Zinskonvention,Zinsusance,Usance,Tageszählung",
        "day count,day count convention",
        "In 30/360, a month's end counts as the 30th.",
        DayCount.THIRTY_360,
        "30/360",
        "zins.*method|konvention|usan[cz]|daycount|^dcc$|zinstage",
        telltale="act(ual)?/36[05]",
    ),
    "spread": Field(
        MARKET_RATE,
        "Spread,Spread p.a.,Credit Spread,Risikoaufschlag,Bonitätsaufschlag",
        "spread,funding spread",
        "Credit or funding spread, for the value at market.",
        0.0,
        "0",
        "spread|aufschlag",
    ),
    "monthly_rate": Field(
        SHARE,
        "Ablauf p.M.,Ablauf,Ablaufquote,Ablaufquote p.M.,Ziehung p.M.,Monatsquote",
        "monthly rate,run-off,run-off rate,monthly run-off",
        "The share of a demand position that runs off each month, or of a line that is drawn.",
        np.nan,
    ),
    "haircut": Field(
        SHARE,
        "Haircut,Bewertungsabschlag,Abschlag",
        "haircut",
        "It marks a part of the liquidity reserve. Cash has 0; other deals leave the cell empty.",
        np.nan,
        "not in the reserve",
        "haircut|abschlag",
    ),
    "currency": Field(
        LABEL,
        "Währung,Whg,Währungscode",
        "currency,ccy",
        "It must be the same in all rows.",
        "",
        resembles="waehrung|currenc",
        telltale="chf|usd|gbp|jpy",
    ),
    "borrower": Field(
        LABEL,
        "Kunde,Kundenname,Kundennummer,Kundennr,Kreditnehmer,Schuldner,Gegenpartei",
        "borrower,client,customer,obligor,counterparty",
        "A label. The loans of one borrower default together.",
        "",
        "each deal alone",
        "kunden?(id|no|bez|schl)|kreditnehmer|schuldner|borrower|obligor|^name$|(customer|client)(id|n)",
    ),
    "group": Field(
        LABEL,
        "Verbund,GvK,Gruppe verbundener Kunden,Kreditnehmereinheit,Konzern,Gruppe",
        "group,connected group",
        "A label for connected clients.",
        "",
        "none",
        "verbund|gvk|konzern|einheit$|^kne|connected",
    ),
    "sector": Field(
        LABEL,
        "Branche,Sektor,Wirtschaftszweig",
        "sector,industry",
        "A label.",
        "",
        "one sector",
        "branche|se[kc]tor|nace",
    ),
    "rating": Field(
        LABEL,
        "Rating,Ratingklasse,Ratingnote,Ratingstufe,Bonitätsklasse",
        "rating,grade,rating grade",
        "A grade of the master scale. It counts where the PD is empty.",
        "",
    ),
    "pd": Field(
        SHARE,
        "PD,PD p.a.,Ausfallwahrscheinlichkeit",
        "PD,probability of default",
        "For one year. 100 % is a default.",
        np.nan,
    ),
    "lgd": Field(SHARE, "LGD,Verlustquote", "LGD,loss given default", "A share of the exposure.", np.nan),
    "exposure_class": Field(
        CLASSES,
        "Forderungsklasse,Risikopositionsklasse,Klasse",
        "class,exposure class,asset class",
        "As for IRB_RW_CRR3.",
        NO_KEYWORD,
    ),
    "standard_weight": Field(
        _WEIGHT,
        "KSA-Gewicht,KSA-Risikogewicht,KSA-RW,KSA",
        "standard weight,standardised weight,standardized weight,SA risk weight",
        "From your own reporting, for the output floor.",
        np.nan,
        "no output floor",
        "ksa|risikogewicht|riskweight|standard.*(weight|gewicht)",
    ),
}
UNCLEAR = {
    "rate": (("rate", "payment"), "In German it is a payment, and in English an interest rate. Write Leistung or Zins.")
}
