"""What an account's name and label say of its role.

The words are those of published SAMs in English, French, Spanish, Portuguese, German, Dutch and
Indonesian. A name that is nothing but such a word is plain, and weighs more than any one pattern of
payments. A name that holds the word among others is a hint.
"""

import re
import unicodedata
from functools import cache, lru_cache

from cgemig.core.sam import Role

HINT, SHORT, PLAIN = 1.5, 3.5, 5.0  # three letters, such as CAP, can stand for several things

_TAX = (
    r"\w*tax(?:es|e|ation)?|tax(?!i)\w+|\w*tx|impot\w*|impuesto\w*|imposto\w*|\w*steuer\w*"
    r"|\w*belasting\w*|pajak"
)
_SOCIAL = "css|ssc|social security"  # a fund, or only its contributions
_VAT = r"vat|vattax|vatax|vtax|tva|iva|mwst|btw|value added tax"

# Each pattern must match whole words.
_WORDS = {
    Role.ACTIVITY: r"^(act|a[ck]?tivi[td]\w*|branche?s?|industries) .*|activit(y|ies)"
    r"|^[aj](?= \D)|(?<= )(a|act)$",
    Role.COMMODITY: r"^(com|commodit\w*|produ(ct|it|cto|to)s?|goods?|bienes|biens|guter|cpa) .*"
    r"|commodit(y|ies)|^(i(?! s$)|[cdm]|dom|imp)(?= \D)|(?<= )(c|com)$"
    r"|^(imported|domestic sales|output|composite) .*",
    Role.IMPORT_TARIFF: r"tarr?iff?s?|tar|trf|tmm?|ttax|mtax|mtx|imptax|tax ?imp|customs|dut(y|ies)"
    rf"|douane\w*|arancel\w*|zoll\w*|tarifas?|(?!.*produc)({_TAX}).* imp(ort\w*)?"
    rf"|imp(ort\w*)? .*({_TAX})",
    Role.EXPORT_TAX: r"etax|etx|tx?e|tee|tix|exptax"
    rf"|({_TAX}).* exp(ort\w*)?|exp(ort\w*)? .*({_TAX})",
    Role.DIRECT_TAX: rf"dtax|dtx|{_SOCIAL}|ytax|d 5|td|ty|pit|cit|dirtax|inctax"
    r"|direct[eo]?s?|diretos?|direkte"
    rf"|irpf|income ({_TAX})|({_TAX}).* (income|revenu|renta|renda)|einkommensteuer",
    Role.FACTOR_TAX: rf"ftax|factt?ax|factor ({_TAX})|({_TAX}).* factors?",
    Role.FACTOR_USE_TAX: r"payroll|tiw|tik|^tf(?= )",
    Role.SALES_TAX: rf"stax|stx|ti|tc|tss[md]|ptx|comtax|sale?s?tax|excises?"
    rf"|gst|icms|ipi|d 21|sales ({_TAX})|{_VAT}"
    rf"|({_TAX}).* (sales|products?|produits?|productos?|produtos?|commodit\w*|ventas|ventes)",
    Role.VALUE_ADDED_TAX: _VAT,
    Role.CONSUMPTION_TAX: rf"consumption ({_TAX})",
    Role.ACTIVITY_TAX: rf"atax|{_SOCIAL}|atx|acttax|prodtax|tip|tp|d 29"
    rf"|(activity|production) ({_TAX})"
    rf"|({_TAX}).* (activit\w*|produc[ct]ion|producao)",
    Role.DOMESTIC_MARGIN: r"(trnsc|trc|trcst|margins?|mrg) (d|dom\w*)|tr[cm]?d|domestic margins?",
    Role.IMPORT_MARGIN: r"(trnsc|trc|trcst|margins?|mrg) (m|imp\w*)|trcm|import margins?",
    Role.EXPORT_MARGIN: r"(trnsc|trc|trcst|margins?|mrg) (e|x|exp\w*)|tr[cm]?e|export margins?",
    Role.MARGIN: r"trc|trcost|trnsc|mrg|margins?|marges?|margen\w*|margens|transaction costs?|ttm",
    Role.STOCKS: r"dstk|vstk|stk|d?stocks?|inventor\w*|p 52|existencias|estoques?"
    r"|vorrat\w*|voorraden",
    Role.REST_OF_WORLD: r"row|rdm|rdw|ext|world|foreign|abroad|monde|mundo|exterior|exterieur"
    r"|ausland|welt|buitenland|external|luar negeri|s 2$|bop|^(ww|otp|wtp|atp) .*"
    r"|rest\w? (of|du|del|do|der) (the )?(world|monde|mundo|welt|country|nation)"
    r"|(foreign|domestic) trade|(foreign|external) sector",
    Role.SAVINGS_INVESTMENT: r"s i|i s|si|p 51?$|inv|sav|savings?|invest\w*|accumulation|epargne"
    r"|ahorro|inversion|poupanca|ersparnis|gfcf|fbcf|capital account|compte de capital|kap acc"
    r"|(conta|cuenta) (de )?capital|capital formation|[ck]ap ?acc\w*|cgds"
    r"|sav\w* (and )?inv\w*|inv\w* ?(and )?sav\w*",
    Role.GOVERNMENT: r"gov|govt|gvt|gob|gouv|gover\w*|gouvernement|gobierno|etat|estado|staat"
    r"|overheid|pemerintah|apu|administrations? publi\w*|sector publico|aapp|s 13$"
    rf"|{_SOCIAL}|state|fed|federal|municipal\w*|provincial|county",
    Role.LABOUR: r"f?lab|flab\w+|labou?r\w*|ld?|wages?|salai?r\w*|travail\w*|trabajo|trabalho"
    r"|arbeid|arbeit\w*|(un|semi)?skilled|u?sk|employees?|workers?|tenaga kerja"
    r"|remunera\w*|\w*sklab|(un)?skil+|d 11?$",
    Role.HOUSEHOLD: r"hh\w*|hoh|hous?|priv|h|hurb\w*|hrur\w*|house ?holds?|menages?|men"
    r"|hogar\w*|hog|famil\w*|haushalt\w*|huishoud\w*|rumah tangga|npish|isbl\w*|consumers?"
    r"|^consumption$|consumidor\w*|s 1[45]",
    Role.ENTERPRISE: r"ent|entr|firms?|firmes?|corp\w*|ent[er]+prises?|empresas?|societes?"
    r"|compan(y|ies)|unternehmen|bedrijven|perusahaan|enterp|s 1[12]",
    Role.LAND: r"f?lnd|f?land\w?|terres?|tierras?|terras?|boden|grond|lahan|ntr|natres|resources?",
    Role.CAPITAL: r"f?cap|kd?(?! land)|kap|capt\w*|capita\w+|kapita\w+|surplus|gos|ebe"
    r"|excedente?|f?mix|mixed|modal|mi[sx]to|f?livst|f?liv|profits?|b [23]",
    Role.EXPORT: r"^(x|exp)(?= \D)|exports?|exportations?|exportaciones",
    Role.TRANSFER: r"trf|transfers?|transferts?|transferencias?|property income|d ?[4679]",
    Role.BUNDLE: r"va|value added( (in|of) .*)?|consumption",
}
_KIND_WORDS = {
    "tax": rf"{_TAX}|subsid\w*|subvention\w*|levy|levies|tarr?iffs?|dut(y|ies)"
    r"|idt|tind|cotiza\w+|cotisations?",
    "subsidy": r"subsid\w*|subvention\w*",
    "factor": r"^fact(or|eur)\w*|^(va|value added)$",
    "savings": r"(capital|cap|acc)$",  # the capital account
    "regional": r"reg ?(hous|hh|y\b)\w*|regional household",
}
_CAMEL = re.compile("(?<=[a-z])(?=[A-Z])")
# A national accounting matrix has each institution once for each stage of its accounts.
_INCOME_STAGE = re.compile(
    r"\b((primary|secondary|disposable) (\w+ ){0,2}income|(use|allocation|distribution) of"
    r"( \w+)? income|income (use|allocation|distribution)|current account)\b"
)
_CAPITAL_STAGE = re.compile(
    r"\b(capital account|financial account|fixed capital formation|net lending|accumulation)\b"
)


def words_of(text: str) -> str:
    """The text comes in lower case without accents, with words and numbers set apart by spaces."""
    plain = unicodedata.normalize("NFKD", text[:200])
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain.casefold()))


def evidence(name: str, *labels: str) -> dict[str, float]:
    """An account's name and labels speak for each of these roles and kinds, with this weight."""
    found: dict[str, float] = {}
    for text in (name, _CAMEL.sub(" ", name), *labels):
        is_said = any(isinstance(key, Role) and found[key] >= PLAIN for key in found)
        for key, weight in _evidence_in(text).items():
            found[key] = max(HINT if is_said else weight, found.get(key, 0.0))
    return found


@lru_cache(maxsize=65_536)
def _evidence_in(text: str) -> dict[str, float]:
    words = words_of(text)
    whole = words.rstrip("0123456789 ")
    plain = PLAIN if len(whole) > 3 else SHORT if len(whole) == 3 else HINT
    found = {
        key: plain if pattern.fullmatch(whole) else HINT
        for key, pattern in _patterns().items()
        if pattern.search(words)
    }
    if found.keys() & {"tax", Role.FACTOR_USE_TAX}:  # a tax on labour is no labour
        taxes = {key: found[key] for key in found if re.search("tax|tariff|subsidy", key)}
        return taxes | {"tax": max(SHORT, found.get("tax", 0))}
    if _CAPITAL_STAGE.search(words) and Role.REST_OF_WORLD not in found:
        return {Role.SAVINGS_INVESTMENT: 2 * PLAIN}
    return dict.fromkeys(found, 2 * PLAIN) if _INCOME_STAGE.search(words) else found


@cache
def _patterns() -> dict[str, re.Pattern[str]]:
    every = (*_WORDS.items(), *_KIND_WORDS.items())
    return {key: re.compile(rf"\b(?:{words})\b") for key, words in every}
