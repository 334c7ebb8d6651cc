"""The columns of the deal list."""

from dataclasses import replace

import numpy as np

from riskblatt.cells.contents import (
    AMOUNT,
    DATE,
    LABEL,
    MARKET_RATE,
    MATURITY,
    SHARE,
    SHARE_BELOW_ONE,
    SIGNED,
    START,
    Keywords,
    Number,
    whole_number,
)
from riskblatt.cells.fields import Field
from riskblatt.functions.common import ASSET, FREQUENCIES, POSITION_SIDES, PRODUCTS
from riskblatt.functions.regulation import CLASSES
from riskblatt.messages.message import Message
from riskblatt.models.dates import NO_DATE, DayCount
from riskblatt.models.terms import Product

DAY_COUNTS = Keywords(
    {
        DayCount.THIRTY_360: ("30/360", "deutsch", "360/360", "German"),
        DayCount.THIRTY_E_360: ("30E/360", "Eurobond"),
        DayCount.BY_PERIOD: ("act/act", "ICMA", "actual/actual", "act/act ICMA", "act/act (ICMA)"),
        DayCount.ACTUAL_360: ("act/360", "Eurozins", "actual/360", "365/360", "a/360"),
        DayCount.ACTUAL_365: ("act/365", "englisch", "actual/365", "act/365F", "365/365", "a/365"),
    }
)
BOOK_PRODUCTS = Keywords(
    {
        **PRODUCTS.spellings,
        Product.CASH: ("cash", "Kasse"),
        Product.GUARANTEE: ("guarantee", "Aval"),
        Product.HOLDING: ("holding", "Beteiligung"),
        Product.SWAP: ("swap", "Swap"),
        Product.CAPITALISING: ("capitalising", "thesaurierend", "capitalizing"),
    }
)
_EXCHANGE_RATE = Number(Message("an exchange rate above 0"), 0, 1e6, open_low=True)
_COUNT = whole_number(1, 10**8)
_WEIGHT = Number(Message("a risk weight from 0 to 1,250 %"), 0, 12.5, percent=True)
#: The code of an empty cell where a keyword has no default.
NO_KEYWORD = -1

#: What a column can serve.
CONTRACT, CREDIT, RESERVE = EVERYTHING = ("contract", "credit", "reserve")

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
        content=BOOK_PRODUCTS,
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
        content=START,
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
        help="The end of the fixed rate, a floater's next reset, or a swap's next fixing.",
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
        is_interval=True,
        telltale="(monat|vierteljähr|halbjähr)lich|monthly|quarterly",
        serves=(CONTRACT,),
    ),
    "payment": Field(
        content=AMOUNT,
        german="Leistung,Leistungsrate,Annuität,Annuitätenrate",
        english="payment,annuity,regular payment",
        help="Per period: an annuity's payment, or an instalment loan's repayment.",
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
        help="In 30/360 every month's end counts as the 30th, and in 30E/360 February's does not. act/act is ICMA's.",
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
        help="It marks a part of the liquidity reserve. A demand asset with 0 is available at once, like cash.",
        blank=np.nan,
        default_help="not in the reserve",
        resembles="haircut|abschlag",
        serves=(RESERVE,),
    ),
    "currency": Field(
        content=LABEL,
        german="Währung,Whg,Währungscode",
        english="currency,ccy",
        help="A foreign one needs a Devisenkurs.",
        blank="",
        resembles="waehrung|currenc",
        telltale="chf|usd|gbp|jpy",
        serves=EVERYTHING,
    ),
    "borrower": Field(
        content=LABEL,
        german="Kunde,Kundenname,Kundennummer,Kundennr,Kreditnehmer,Schuldner,Gegenpartei",
        english="borrower,client,customer,obligor,counterparty",
        help="A label. The loans of one borrower share their fortune, and each defaults at its own PD.",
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
        help="From your own reporting, for the standardised approach and the output floor.",
        blank=np.nan,
        default_help="no output floor",
        resembles="ksa|risikogewicht|riskweight|standard.*(weight|gewicht)",
    ),
    "limit": Field(
        content=AMOUNT,
        german="Limit,Kreditlimit,Kreditrahmen,Rahmen,Zusagebetrag",
        english="limit,credit limit",
        help="What lies above the Restschuld is an undrawn line. On a current account in credit, all of it is.",
        blank=np.nan,
        resembles=None,
        serves=EVERYTHING,
    ),
    "conversion_factor": Field(
        content=SHARE,
        german="CCF",
        english="conversion factor",
        help=(
            "The share of a line or a guarantee that counts as exposure. If empty: the argument drawn for a line, 100 "
            "% for a guarantee."
        ),
        blank=np.nan,
        resembles=None,
        serves=(CREDIT,),
    ),
    "provision": Field(
        content=AMOUNT,
        german="EWB,Einzelwertberichtigung,Einzelwertberichtigungen",
        english="provision,specific provision",
        help="A defaulted loan's specific provision. If empty, its LGD counts.",
        blank=np.nan,
        resembles=None,
        serves=EVERYTHING,
    ),
    "market_value": Field(
        content=SIGNED,
        german="Kurswert,Marktwert,Zeitwert",
        english="market value,fair value",
        help="What a security in the reserve raises before its haircut. For a swap, its exposure if positive.",
        blank=np.nan,
        resembles=None,
        serves=(CREDIT, RESERVE),
    ),
    "collateral": Field(
        content=AMOUNT,
        german="Sicherheitenabzug",
        english="collateral deducted",
        help="The LGD applies only to the exposure above it. Large exposures stay gross.",
        blank=np.nan,
        resembles=None,
        serves=EVERYTHING,
    ),
    "pass_through": Field(
        content=SHARE,
        german="Zinsweitergabe",
        english="pass-through",
        help="The share of a demand position that reprices at once. The rest stays fixed as it runs off.",
        blank=np.nan,
        resembles=None,
        serves=(CONTRACT,),
    ),
    "quoted_margin": Field(
        content=MARKET_RATE,
        german="Referenzaufschlag",
        english="quoted margin",
        help="A floater's margin. After the reset the deal keeps it, and its Spread, until maturity.",
        blank=np.nan,
        resembles=None,
        serves=(CONTRACT,),
    ),
    "floating_rate": Field(
        content=MARKET_RATE,
        german="Variabler Zins",
        english="floating rate",
        help="A swap's current fixing. If empty: the curve's rate to the next fixing.",
        blank=np.nan,
        resembles=None,
        serves=(CONTRACT,),
    ),
    "next_payment": Field(
        content=DATE,
        german="Nächste Zahlung",
        english="next payment",
        help="The schedule counts forward from it, with a short last period.",
        blank=NO_DATE,
        resembles=None,
        serves=(CONTRACT,),
    ),
    "first_repayment": Field(
        content=DATE,
        german="Tilgungsbeginn",
        english="first repayment",
        help="Before it, only interest is paid.",
        blank=NO_DATE,
        resembles=None,
        serves=(CONTRACT,),
    ),
    "prepayment_rate": Field(
        content=SHARE_BELOW_ONE,
        german="Sondertilgungsquote",
        english="prepayment rate",
        help=(
            "The share of the balance that you expect to be prepaid a year, while the rate is fixed. Not the right to "
            "prepay."
        ),
        blank=np.nan,
        resembles=None,
        serves=(CONTRACT,),
    ),
    "exchange_rate": Field(
        content=_EXCHANGE_RATE,
        german="Devisenkurs",
        english="exchange rate",
        help="Home currency per unit of the row's currency. It converts all of the row's amounts.",
        blank=np.nan,
        resembles=None,
        serves=EVERYTHING,
    ),
    "exempt_share": Field(
        content=SHARE,
        german="Großkreditausnahme",
        english="exempt share",
        help="The share that the bank exempts from the large-exposure limit.",
        blank=np.nan,
        resembles=None,
    ),
    "source": Field(
        content=LABEL,
        german="Quellliste",
        english="source list",
        help="From a mapping: the export that the deal came from.",
        blank="",
        resembles=None,
    ),
    "source_row": Field(
        content=_COUNT,
        german="Quellzeile",
        english="source row",
        help="From a mapping: the deal's row in its export.",
        blank=np.nan,
        resembles=None,
    ),
    "accounts": Field(
        content=_COUNT,
        german="Zusammengefasste Konten",
        english="merged accounts",
        help="From a mapping: the number of deposits with equal terms that the row stands for.",
        blank=1.0,
        resembles=None,
    ),
    "left_out": Field(
        content=LABEL,
        german="Laut Zuordnung ausgelassen",
        english="left out by the mapping",
        help="From a mapping: a note on the whole list, which the check repeats.",
        blank="",
        resembles=None,
    ),
    "list_warning": Field(
        content=LABEL,
        german="Warnung zur Liste",
        english="list warning",
        help="From a mapping: a note on the whole list, which the check repeats.",
        blank="",
        resembles=None,
    ),
}
#: The columns that a mapping adds by itself.
TRACES = ("source", "source_row", "accounts", "left_out", "list_warning")

UNCLEAR = {
    "rate": (
        ("rate", "payment"),
        Message("In German it is a payment, and in English an interest rate. Write Leistung or Zins."),
    )
}
