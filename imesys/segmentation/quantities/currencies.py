"""The ways to write a currency, folded, each with its ISO 4217 code."""

from __future__ import annotations


def _by_name(names: dict[str, str]) -> dict[str, str]:
    return {name: code for code, listed in names.items() for name in listed.split()}


#: These stand before or after the number. An empty code is for a name of several currencies.
NAMES = _by_name(
    {
        "CNY": "人民币 软妹币 rmb cny",
        "USD": "美元 美圆 美金 美刀 usd",
        "EUR": "欧元 € eur",
        "GBP": "英镑 £ gbp",
        "JPY": "日元 日圆 日币 円 jpy",
        "HKD": "港元 港圆 港币 港纸 hkd",
        "TWD": "新台币 台币 twd ntd",
        "MOP": "澳门元 澳门币 葡币",
        "KRW": "韩元 韩圆 韩币 ₩ krw",
        "AUD": "澳元 澳币 澳大利亚元 澳刀 aud",
        "CAD": "加元 加币 加拿大元 加刀",
        "NZD": "新西兰元 纽币 纽元 nzd",
        "SGD": "新加坡元 新加坡币 新币 新元 sgd",
        "CHF": "瑞士法郎 瑞郎 chf",
        "RUB": "卢布 俄罗斯卢布 ₽",
        "THB": "泰铢 ฿ thb",
        "MYR": "林吉特 令吉 马币 myr",
        "VND": "越南盾 越盾 vnd",
        "IDR": "印尼盾 印尼卢比",
        "INR": "印度卢比 ₹ inr",
        "PHP": "菲律宾比索",
        "MXN": "墨西哥比索",
        "BRL": "雷亚尔 巴西雷亚尔",
        "TRY": "土耳其里拉",
        "SEK": "瑞典克朗",
        "NOK": "挪威克朗",
        "DKK": "丹麦克朗",
        "ZAR": "兰特 南非兰特",
        "": "法郎 马克 卢比 比索 里拉 克朗 先令 第纳尔 迪拉姆 里亚尔",
    }
)
#: These stand only before the number.
SIGNS = _by_name(
    {
        "CNY": "cn¥",
        "USD": "us$",
        "HKD": "hk$",
        "TWD": "nt$",
        "MOP": "mop$",
        "JPY": "jp¥",
        "AUD": "a$ au$",
        "CAD": "c$ ca$",
        "NZD": "nz$",
        "SGD": "s$ sg$",
        "BRL": "r$",
    }
)
#: These stand only after it. Three letters before a number are too often something else: CAD2020.
SUFFIXES = _by_name(
    {
        "GBP": "镑",
        "THB": "铢",
        "CAD": "cad",
        "MOP": "mop",
        "RUB": "rub",
        "": "两银子 两白银 两黄金 两纹银 文钱 贯钱 吊钱 银元 块大洋 个大洋",
    }
)
#: A hundredth of the currency.
CENTS = {"美分": "USD", "欧分": "EUR", "便士": "GBP", "港仙": "HKD"}
#: What these mean where no currency is named. 刀 is any dollar, and 蚊 is Cantonese for 元.
USUAL = {
    "元": "CNY",
    "圆": "CNY",
    "块": "CNY",
    "¥": "CNY",
    "$": "USD",
    "欧": "EUR",
    "刀": "",
    "蚊": "",
}
