"""What an account's name and label suggest about its role.

The words are those of published SAMs in English, French, Spanish, Portuguese, German, Dutch and
Indonesian. They are only hints: who pays whom has the last word.
"""

import re
import unicodedata
from functools import cache, lru_cache

from cgemig.core.sam import Account, Role

_TAX = (
    r"\w*tax(?:es|e|ation)?|tax(?!i)\w+|\w?tx|impot\w*|impuesto\w*|imposto\w*|\w*steuer\w*"
    r"|\w*belasting\w*|pajak"
)
_SUBSIDY = r"subsid\w*|subvention\w*|levy|levies|idt|tind|icms|irpf|cotiza\w+|cotisations?"

# Each pattern must match whole words. Where several match, the earlier is the likelier.
_WORDS = {
    Role.ACTIVITY: r"^(act|a[ck]?tivi[td]\w*|branche?s?|industries|j) .*",
    Role.COMMODITY: r"^(com|commodit\w*|produ(ct|it|cto|to)s?|goods?|bienes|biens|guter|cpa) .*"
    r"|^i (?!s$).*",
    Role.IMPORT_TARIFF: r"tarr?iff?s?|tar|trf|tm|mtax|mtx|imptax|tax ?imp|customs|dut(y|ies)"
    rf"|douane\w*|arancel\w*|zoll\w*|tarifas?|(?!.*produc)({_TAX}).* imp(ort\w*)?"
    rf"|imp(ort\w*)? .*({_TAX})",
    Role.EXPORT_TAX: r"etax|etx|tx?e|tix|exptax"
    rf"|({_TAX}).* exp(ort\w*)?|exp(ort\w*)? .*({_TAX})",
    Role.DIRECT_TAX: r"dtax|dtx|ytax|d 5|td|ty|pit|cit|dirtax|inctax|direct[eo]?s?|diretos?|direkte"
    rf"|irpf|income ({_TAX})|({_TAX}).* (income|revenu|renta|renda)|einkommensteuer",
    Role.FACTOR_TAX: rf"ftax|factt?ax|factor ({_TAX})|({_TAX}).* factors?",
    Role.FACTOR_USE_TAX: r"payroll|tiw|tik",
    Role.SALES_TAX: rf"stax|stx|ti|ptx|comtax|sale?s?tax|excises?|gst|icms|ipi|d 21"
    rf"|sales ({_TAX})"
    rf"|({_TAX}).* (sales|products?|produits?|productos?|produtos?|commodit\w*|ventas|ventes)",
    Role.VALUE_ADDED_TAX: r"vat|vattax|vatax|vtax|tva|iva|mwst|btw|value added tax",
    Role.CONSUMPTION_TAX: rf"consumption ({_TAX})",
    Role.ACTIVITY_TAX: rf"atax|atx|acttax|prodtax|tip|d 29|(activity|production) ({_TAX})"
    rf"|({_TAX}).* (activit\w*|produc[ct]ion|producao)",
    Role.DOMESTIC_MARGIN: r"(trnsc|trc|trcst|margins?|mrg) (d|dom\w*)|tr[cm]?d|domestic margins?",
    Role.IMPORT_MARGIN: r"(trnsc|trc|trcst|margins?|mrg) (m|imp\w*)|trcm|import margins?",
    Role.EXPORT_MARGIN: r"(trnsc|trc|trcst|margins?|mrg) (e|x|exp\w*)|tr[cm]?e|export margins?",
    Role.MARGIN: r"trc|trnsc|mrg|margins?|marges?|margen\w*|margens|transaction costs?|ttm",
    Role.STOCKS: r"dstk|vstk|stk|d?stocks?|inventor\w*|p 52|existencias|estoques?"
    r"|vorrat\w*|voorraden",
    Role.REST_OF_WORLD: r"row|rdm|rdw|ext|world|foreign|abroad|monde|mundo|exterior|exterieur"
    r"|ausland|welt|buitenland|external|luar negeri|s 2$",
    Role.SAVINGS_INVESTMENT: r"s i|i s|si|p 51?$|inv|sav|savings?|invest\w*|accumulation|epargne"
    r"|ahorro|inversion|poupanca|ersparnis|gfcf|fbcf|capital account|compte de capital|kap acc"
    r"|(conta|cuenta) (de )?capital|capital formation",
    Role.GOVERNMENT: r"gov|govt|gvt|gob|gouv|gover\w*|gouvernement|gobierno|etat|estado|staat"
    r"|overheid|pemerintah|apu|administrations? publi\w*|sector publico|aapp|s 13$",
    Role.LABOUR: r"f?lab|flab\w+|labou?r\w*|l|wages?|salai?r\w*|travail\w*|trabajo|trabalho"
    r"|arbeid|arbeit\w*|(un|semi)?skilled|u?sk|employees?|workers?|tenaga kerja"
    r"|remunera\w*|\w*sklab|d 11?$",
    Role.HOUSEHOLD: r"hh\w*|hoh|hou|h|hurb\w*|hrur\w*|house ?holds?|menages?|men|hogar\w*|hog"
    r"|famil\w*|haushalt\w*|huishoud\w*|rumah tangga|npish|isbl\w*|consumers?"
    r"|consumidor\w*|s 1[45]",
    Role.ENTERPRISE: r"ent|entr|firms?|firmes?|corp\w*|ent[er]+prises?|empresas?|societes?"
    r"|compan(y|ies)|unternehmen|bedrijven|perusahaan|enterp|s 1[12]",
    Role.LAND: r"f?lnd|f?land|terres?|tierras?|terras?|boden|grond|lahan|ntr|natres|resources?",
    Role.CAPITAL: r"f?cap|k|kap|capita\w+|kapita\w+|surplus|gos|ebe|excedente?|f?mix|mixed|modal"
    r"|mi[sx]to|f?livst|f?liv|profits?|b [23]",
    Role.EXPORT: r"^x .*|exports?|exportations?|exportaciones",
    Role.TRANSFER: r"trf|transfers?|transferts?|transferencias?|property income|d ?[4679]",
}


def words_of(text: str) -> str:
    """Lower case without accents, with words and numbers set apart by single spaces."""
    plain = unicodedata.normalize("NFKD", text[:200])
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W\d_]+|\d+", plain.casefold()))


def suggested_roles(account: Account) -> tuple[Role, ...]:
    """The roles that the name and the label point to, the likeliest first."""
    found = _roles_in(account.name) | _roles_in(account.label)
    return tuple(role for role in _WORDS if role in found) if found else ()


@lru_cache(maxsize=65_536)
def _roles_in(text: str) -> frozenset[Role]:
    words = words_of(text)
    return frozenset(role for role, pattern in _patterns().items() if pattern.search(words))


def sounds_like_tax(account: Account) -> bool:
    return bool(re.search(rf"\b({_TAX}|{_SUBSIDY})\b", words_of(f"{account.name} {account.label}")))


@cache
def _patterns() -> dict[Role, re.Pattern[str]]:
    return {role: re.compile(rf"\b(?:{words})\b") for role, words in _WORDS.items()}
