"""The columns of the deal list."""

from dataclasses import replace

import numpy as np

from riskblatt.cells.contents import AMOUNT, DATE, LABEL, MARKET_RATE, MATURITY, SHARE, Keywords, Number
from riskblatt.cells.fields import Field
from riskblatt.functions.common import ASSET, FREQUENCIES, POSITION_SIDES, PRODUCTS
from riskblatt.functions.regulation import CLASSES
from riskblatt.messages.message import Message
from riskblatt.models.dates import NO_DATE, DayCount

DAY_COUNTS = Keywords(
    {
        DayCount.THIRTY_360: ("30/360", "deutsch", "30E/360", "360/360", "German"),
        DayCount.ACTUAL_360: ("act/360", "Eurozins", "actual/360", "365/360", "a/360"),
        DayCount.ACTUAL_365: ("act/365", "englisch", "actual/365", "act/365F", "365/365", "a/365"),
    }
)
_WEIGHT = Number(Message("a risk weight from 0 to 1,250 %"), 0, 12.5, percent=True)
#: The code of an empty cell where a keyword has no default.
NO_KEYWORD = -1

#: What a column can serve.
CONTRACT, CREDIT = EVERYTHING = ("contract", "credit")

FIELDS = {
    "deal": Field(
        content=LABEL,
        german=(
            "Geschäft,Geschäftsnummer,Geschäftsnr,Konto,Kontonummer,Kontonr,Vertrag,Vertragsnummer,Kredit,Kreditnummer,Nr"
        ),
        english="deal,deal id,id,contract,contract id,account,loan,loan id",
        help="A label.",
        blank="",
        serves=EVERYTHING,
    ),
    "side": Field(
        content=POSITION_SIDES,
        german="Seite,Bilanzseite,Aktiv/Passiv,Aktiva/Passiva,A/P",
        english="side,asset/liability",
        help="Aktiva or Passiva; for a non-interest item, Einzahlung or Auszahlung.",
        blank=ASSET,
        default_help="Aktiva",
        resembles="seite|aktiv.*passiv|sollhaben|^sh$|vorzeichen|richtung|liabilit|direction",
        telltale="passiva?|liabilit(y|ies)",
        serves=EVERYTHING,
    ),
    "product": Field(
        content=PRODUCTS,
        german="Produkt,Produktart,Produkttyp,Tilgungsart,Tilgungsform",
        english="product,product type,repayment type",
        help="It may be empty for an annuity with a Leistung or a Tilgung.",
        blank=NO_KEYWORD,
        serves=EVERYTHING,
    ),
    "balance": Field(
        content=AMOUNT,
        german="Restschuld,Saldo,Restkapital,Restsaldo,Bestand,Betrag,Volumen,Inanspruchnahme",
        english="balance,outstanding,outstanding balance,amount,exposure,EAD",
        help=(
            "Outstanding at the valuation date, without a sign. For a line its undrawn part, for a non-interest item "
            "one payment."
        ),
        blank=np.nan,
        serves=EVERYTHING,
    ),
    "rate": Field(
        content=MARKET_RATE,
        german=(
            "Zins,Zins p.a.,Zinssatz,Zinssatz p.a.,Nominalzins,Nominalzins "
            "p.a.,Nominalzinssatz,Sollzins,Sollzinssatz,Kupon"
        ),
        english="interest rate,interest rate p.a.,interest,coupon,nominal rate",
        help="Nominal, per year.",
        blank=np.nan,
        serves=(CONTRACT,),
    ),
    "start": Field(
        content=DATE,
        german="Beginn,Laufzeitbeginn,Vertragsbeginn,Valuta,Valutadatum,Auszahlungsdatum,Startdatum",
        english="start,start date,value date",
        help="Interest accrues from here at the earliest. After the valuation date, the payout is a cash flow too.",
        blank=NO_DATE,
        default_help="running",
        resembles="beginn|^start|valutier|auszahlung|origination|disburs",
        serves=(CONTRACT,),
    ),
    "maturity": Field(
        content=MATURITY,
        german="Fälligkeit,Endfälligkeit,Fälligkeitsdatum,fällig,fällig am,Laufzeitende,Vertragsende,Ende",
        english="maturity,maturity date,end date,due date",
        help="The last payment. An annuity with a payment needs none, and a demand position ends after 11 years.",
        blank=NO_DATE,
        resembles="faellig|laufzeit|maturit",
        serves=(CONTRACT,),
    ),
    "fixed_until": Field(
        content=MATURITY,
        german=(
            "Zinsbindung,Zinsbindung bis,Zinsbindungsende,Ende Zinsbindung,Ende der "
            "Zinsbindung,Sollzinsbindung,Festzins bis,Zinsanpassung,nächste Zinsanpassung"
        ),
        english="fixed until,next reset,reset date,repricing date",
        help="The end of the fixed rate, or a floater's next reset.",
        blank=NO_DATE,
        default_help="the maturity",
        resembles="bindung|festzins|zinsfest|festschreib|anpassung|^zb|fix|reset|repric",
        serves=(CONTRACT,),
    ),
    "frequency": Field(
        content=FREQUENCIES,
        german=(
            "Zahlungen p.a.,Zahlungen,Zahlungen pro Jahr,Raten p.a.,Zahlweise,Zahlungsweise,Zahlungsrhythmus,Frequenz"
        ),
        english="frequency,payments per year,payments p.a.,payment frequency",
        help="Payments a year. A Leistung needs it.",
        blank=0,
        default_help="1",
        resembles="frequen|rhythm|turnus|periodi|intervall|zahl(ungs)?weise|zahlungen",
        telltale="(monat|vierteljähr|halbjähr)lich|monthly|quarterly",
        serves=(CONTRACT,),
    ),
    "payment": Field(
        content=AMOUNT,
        german="Leistung,Leistungsrate,Annuität,Annuitätenrate",
        english="payment,annuity,regular payment",
        help="An annuity's payment per period.",
        blank=np.nan,
        resembles="leistung|annuit|monatsrate|ratenh|ratenbetrag|payment(?!d)|instal",
        serves=(CONTRACT,),
    ),
    "repayment_rate": Field(
        content=replace(SHARE, doubtful_above=0.99),
        german="Tilgung,Tilgung p.a.,anfängliche Tilgung,anf. Tilgung,Anfangstilgung,Tilgungssatz,Tilgungssatz p.a.",
        english="repayment rate,initial repayment,initial repayment rate",
        help="A share of the Nominal per year, in place of a Leistung. An annuity pays (Zins + Tilgung) × Nominal.",
        blank=np.nan,
        resembles="^(anf.*)?tilg|repayment|amorti",
        serves=(CONTRACT,),
    ),
    "nominal": Field(
        content=AMOUNT,
        german="Nominal,Nominalbetrag,Ursprungsbetrag,Ursprungskapital,Darlehensbetrag",
        english="nominal,original amount,notional",
        help="The amount that the Tilgung refers to.",
        blank=np.nan,
        default_help="the Restschuld",
        resembles="ursprung|original|nennbetrag|nennwert",
        serves=(CONTRACT,),
    ),
    "day_count": Field(
        content=DAY_COUNTS,
        german="Zinsmethode,Zinskonvention,Zinsusance,Usance,Tageszählung",
        english="day count,day count convention",
        help="In 30/360, a month's end counts as the 30th.",
        blank=DayCount.THIRTY_360,
        default_help="30/360",
        resembles="zins.*method|konvention|usan[cz]|daycount|^dcc$|zinstage",
        telltale="act(ual)?/36[05]",
        serves=(CONTRACT,),
    ),
    "spread": Field(
        content=MARKET_RATE,
        german="Spread,Spread p.a.,Credit Spread,Risikoaufschlag,Bonitätsaufschlag",
        english="spread,funding spread",
        help="Credit or funding spread, for the value at market.",
        blank=0.0,
        default_help="0",
        resembles="spread|aufschlag",
    ),
    "monthly_rate": Field(
        content=SHARE,
        german="Ablauf p.M.,Ablauf,Ablaufquote,Ablaufquote p.M.,Ziehung p.M.,Monatsquote",
        english="monthly rate,run-off,run-off rate,monthly run-off",
        help="The share of a demand position that runs off each month, or of a line that is drawn.",
        blank=np.nan,
        serves=(CONTRACT,),
    ),
    "haircut": Field(
        content=SHARE,
        german="Haircut,Bewertungsabschlag,Abschlag",
        english="haircut",
        help="It marks a part of the liquidity reserve. Cash has 0; other deals leave the cell empty.",
        blank=np.nan,
        default_help="not in the reserve",
        resembles="haircut|abschlag",
    ),
    "currency": Field(
        content=LABEL,
        german="Währung,Whg,Währungscode",
        english="currency,ccy",
        help="It must be the same in all rows.",
        blank="",
        resembles="waehrung|currenc",
        telltale="chf|usd|gbp|jpy",
        serves=EVERYTHING,
    ),
    "borrower": Field(
        content=LABEL,
        german="Kunde,Kundenname,Kundennummer,Kundennr,Kreditnehmer,Schuldner,Gegenpartei",
        english="borrower,client,customer,obligor,counterparty",
        help="A label. The loans of one borrower default together.",
        blank="",
        default_help="each deal alone",
        resembles="kunden?(id|no|bez|schl)|kreditnehmer|schuldner|borrower|obligor|^name$|(customer|client)(id|n)",
        serves=(CREDIT,),
    ),
    "group": Field(
        content=LABEL,
        german="Verbund,GvK,Gruppe verbundener Kunden,Kreditnehmereinheit,Konzern,Gruppe",
        english="group,connected group",
        help="A label for connected clients.",
        blank="",
        default_help="none",
        resembles="verbund|gvk|konzern|einheit$|^kne|connected",
    ),
    "sector": Field(
        content=LABEL,
        german="Branche,Sektor,Wirtschaftszweig",
        english="sector,industry",
        help="A label.",
        blank="",
        default_help="one sector",
        resembles="branche|se[kc]tor|nace",
    ),
    "rating": Field(
        content=LABEL,
        german="Rating,Ratingklasse,Ratingnote,Ratingstufe,Bonitätsklasse",
        english="rating,grade,rating grade",
        help="A grade of the master scale. It counts where the PD is empty.",
        blank="",
        serves=(CREDIT,),
    ),
    "pd": Field(
        content=SHARE,
        german="PD,PD p.a.,Ausfallwahrscheinlichkeit",
        english="PD,probability of default",
        help="For one year. 100 % is a default.",
        blank=np.nan,
        serves=(CREDIT,),
    ),
    "lgd": Field(
        content=SHARE,
        german="LGD,Verlustquote",
        english="LGD,loss given default",
        help="A share of the exposure.",
        blank=np.nan,
        serves=(CREDIT,),
    ),
    "exposure_class": Field(
        content=CLASSES,
        german="Forderungsklasse,Risikopositionsklasse,Klasse",
        english="class,exposure class,asset class",
        help="As for IRB_RW_CRR3.",
        blank=NO_KEYWORD,
    ),
    "standard_weight": Field(
        content=_WEIGHT,
        german="KSA-Gewicht,KSA-Risikogewicht,KSA-RW,KSA",
        english="standard weight,standardised weight,standardized weight,SA risk weight",
        help="From your own reporting, for the output floor.",
        blank=np.nan,
        default_help="no output floor",
        resembles="ksa|risikogewicht|riskweight|standard.*(weight|gewicht)",
    ),
}
UNCLEAR = {
    "rate": (
        ("rate", "payment"),
        Message("In German it is a payment, and in English an interest rate. Write Leistung or Zins."),
    )
}
