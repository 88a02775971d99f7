"""Values of money, percentages, dates and times. The examples are model-written and -labelled."""

import datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings, strategies as st

import imesys
from imesys.segmentation.segmenter import analyzer_of, default_segmenter

# On each line a text, then each quantity in it as `text=value`, or as `text/label` without a value.
EXAMPLES = """
底薪4500-7000元 | 4500=4500 CNY | 7000元=7000 CNY
装修要12～18万元 | 12=120000 CNY | 18万元=180000 CNY
月供9000到1.3万元 | 9000=9000 CNY | 1.3万元=13000 CNY
造价4000-1.1亿元 | 4000/mon | 1.1亿元=110000000 CNY
罚款两到五百元 | 两=200 CNY | 五百元=500 CNY
报价$2-4万 | $2=20000 USD | 4万=40000 USD
港币60—90元 | 港币60=60 HKD | 90元=90 HKD
租金3000元/月-4500元/月 | 3000元=3000 CNY | 4500元=4500 CNY
运费12元3-5天送达 | 12元=12 CNY
卖8块8-18块8 | 8块8=8.8 CNY | 18块8=18.8 CNY
押金500元 -800元 | 500元=500 CNY | 800元=800 CNY
涨跌6% -2% | 6%=6% | -2%=-2%
套装80元-2件 | 80元=80 CNY
大杯拿铁-28元 | 28元/mon
卡里余额-60元 | -60元=-60 CNY
净利润-2.4亿元 | -2.4亿元=-240000000 CNY
Mate60-4999元 | 4999元=4999 CNY
增速在-6%至-2%之间 | -6%=-6% | -2%=-2%
提价3-6% | 3=3% | 6%=6%
百分之二到四 | 百分之二=2% | 四=4%
误差±2% | ±2%/per
4月-7% | 4月=--04 | 7%/per
门票NT$450 | NT$450=450 TWD
收了300元（港币） | 300元（港币）=300 HKD
估值$4-6B | $4=4000000000 USD | 6B=6000000000 USD
百分之一至千分之二十 | 百分之一=1% | 千分之二十=2%
融资$2.5M | $2.5M=2500000 USD
结余港币-40元 | 港币-40元=-40 HKD
只要75美分 | 75美分=0.75 USD
罚了800法郎 | 800法郎/mon
欠了3个亿美元 | 3个亿美元=300000000 USD
人民币（大写）柒万零肆拾元整 | 人民币（大写）柒万零肆拾元整=70040 CNY
押金玖佰元整 | 玖佰元整=900 CNY
找了六块七毛 | 六块七毛=6.7 CNY
券后29块9包邮 | 29块9=29.9 CNY
白菜两块五一斤 | 两块五=2.5 CNY
苹果六块一斤 | 六块=6 CNY
¥3万一个月 | ¥3万=30000 CNY
打车花了二十多块 | 二十多块/mon
年薪40万 | 40万/mon
单位：亿元 | 亿元/mon
他摸出十两银子 | 十两银子/mon
共2 000元 | 2 000元=2000 CNY
数量4，600元 | 4，600元/mon
全场打七五折 | 七五折=75%
占了四成五 | 四成五=45%
按日万分之四计息 | 万分之四=0.04%
回落2个百分点 | 2个百分点/per
下午1:30-5:00 | 下午1:30=13:30 | 5:00=17:00
上午10点到2点 | 上午10点=10:00 | 2点=14:00
晚上11点至次日5点 | 晚上11点=23:00 | 5点=05:00
21:00-8:00 | 21:00=21:00 | 8:00=08:00
下午两到四点 | 下午两=14:00 | 四点=16:00
3-5pm | 3=15:00 | 5pm=17:00
下午1:00开场，3:00散场 | 下午1:00=13:00 | 3:00/tim
晚上九点差一刻 | 晚上九点差一刻=20:45
好，七点。 | 七点/tim
早上六七点 | 早上六七点/tim
可以10:45到 | 10:45=10:45
上午16点 | 上午16点/tim
2025-06-01T08:15:00 | 2025-06-01=2025-06-01 | 08:15:00=08:15:00
2025年6月3日至9日 | 2025年6月3日=2025-06-03 | 9日=2025-06-09
2025年12月30日到1月2日 | 2025年12月30日=2025-12-30 | 1月2日=2026-01-02
2025年2-4月 | 2025年2=2025-02 | 4月=2025-04
2018.09-2022.06 | 2018.09=2018-09 | 2022.06=2022-06
民國99年7月1日 | 民國99年7月1日=2010-07-01
04/07/2025 | 04/07/2025/dat
24/07/2025 | 24/07/2025=2025-07-24
农历5月5日至7日 | 农历5月5日/dat | 7日/dat
九月初九 | 九月初九/dat
七月十五 | 七月十五/dat
乾隆八年三月 | 乾隆八年三月/dat
元和十年六月 | 六月/dat
97年7月1日 | 97年7月1日/dat
6月3家公司上市 | 6月=--06
明年再说 | 明年/dat
后天上午有空 | 后天上午/tim
下周三下午4点 | 下周三/dat | 下午4点=16:00
两周后复查 | 两周后/dat
2035年前完成 | 2035年=2035
首局比分23:21
以11:08击败对手
稀释比例1:20
用时1:58:30
吃了三块饼干
切成六块
我们一块走吧
解一元一次方程
他八成是迷路了
晚一点再说
提了3点要求
有3000年的历史
十五日内付清
坐2号线
一周两次
"""


def quantities(text):
    return [entity for entity in imesys.entities(text) if entity.label.islower()]


def values(text):
    return [entity.value for entity in quantities(text)]


@pytest.mark.parametrize("example", EXAMPLES.strip().splitlines())
def test_examples(example):
    text, *expected = example.split(" | ")
    found = quantities(text)
    shown = [f"{one.text}={one.value}" if one.value else f"{one.text}/{one.label}" for one in found]
    assert shown == expected


def spelled(number, digits="零一二三四五六七八九", scales="十百千"):
    """A whole number in Chinese numerals, with every scale written."""
    for size, scale in [
        (10**8, "亿"),
        (10**4, "万"),
        *zip((1000, 100, 10), scales[::-1], strict=True),
    ]:
        if number >= size:
            high, low = divmod(number, size)
            rest = "零" * (low < size // 10) + spelled(low, digits, scales) if low else ""
            return spelled(high, digits, scales) + scale + rest
    return digits[number]


def usual(number):
    text = spelled(number)
    return text[1:] if text.startswith("一十") else text


def capitals(number):
    return spelled(number, "零壹贰叁肆伍陆柒捌玖", "拾佰仟")


def wide(number):
    return "".join(chr(ord(digit) + 0xFEE0) for digit in str(number))


def plain(value):
    return f"{Decimal(value).normalize():f}"


def in_myriads(number):
    return f"{plain(Decimal(number) / 10**4)}万" if number >= 10**4 else str(number)


def mixed(number):
    high, low = divmod(number, 10**4)
    return f"{high}万{low}" if high and low >= 1000 else str(number)


def traditional(number):
    return capitals(number).translate(str.maketrans("贰叁陆万亿", "貳參陸萬億"))


NUMBER_STYLES = st.sampled_from(
    [str, "{:,}".format, wide, in_myriads, mixed, usual, capitals, traditional]
)
CURRENCY_STYLES = st.sampled_from(
    [
        (style, code)
        for code, styles in {
            "CNY": "{}元 {}块钱 人民币{}元整 {}元人民币 ¥{} ￥{}元 RMB{}元",
            "USD": "{}美元 {}美金 ${} US${} 美元{}元",
            "HKD": "港币{}元 {}港元 HK${} {}元港幣",
            "TWD": "新臺幣{}元 NT${}",
            "EUR": "{}欧元 €{}",
            "JPY": "{}日元 日币{}元",
        }.items()
        for style in styles.split()
    ]
)
FRAMES = st.sampled_from(
    ["{}", "一共是{}。", "对方应支付{}，不得拖欠", "报价：{}（含税）", "他说{}就够了"]
)
DASHES = st.sampled_from(["-", "~", "～", "—", "–", "－", " - ", "至", "到"])
ROUND_AMOUNTS = st.builds(lambda n, zeros: n * 10**zeros, st.integers(4, 9999), st.integers(0, 7))
AMOUNTS = st.integers(4, 10**11) | ROUND_AMOUNTS
many = settings(max_examples=300, derandomize=True, deadline=None)


@many
@given(FRAMES, AMOUNTS, NUMBER_STYLES, CURRENCY_STYLES)
def test_money_is_read_back(frame, amount, write, currency):
    style, code = currency
    assert values(frame.format(style.format(write(amount)))) == [f"{amount} {code}"]


@many
@given(FRAMES, st.integers(1, 999), st.integers(1, 9), st.integers(0, 9), st.data())
def test_change_is_read_back(frame, yuan, tenths, cents, data):
    write = data.draw(st.sampled_from([str, usual, capitals]))
    styles = (
        ["{}元{}角{}分", "{}块{}毛{}", "{}块{}毛{}分钱"] if cents else ["{}元{}角", "{}块{}毛钱"]
    )
    text = data.draw(st.sampled_from(styles)).format(*map(write, (yuan, tenths, cents)))
    assert values(frame.format(text)) == [f"{plain(f'{yuan}.{tenths}{cents}')} CNY"]


@many
@given(FRAMES, st.integers(4, 500), st.integers(1, 400), DASHES, CURRENCY_STYLES, st.data())
def test_a_range_shares_its_scale_and_currency(frame, low, more, dash, currency, data):
    scale, size = data.draw(st.sampled_from([("", 1), ("万", 10**4), ("亿", 10**8)]))
    (style, code), high = currency, low + more
    first_scale = data.draw(st.sampled_from(["", scale]))
    text = style.format(f"{low}{first_scale}{dash}{high}{scale}")
    assert values(frame.format(text)) == [f"{end * size} {code}" for end in (low, high)]


@many
@given(FRAMES, st.integers(-999, 999), st.integers(1, 999), DASHES, st.booleans())
def test_percentages_keep_a_real_minus_and_take_no_dash_for_one(frame, low, more, dash, both):
    ends = [plain(Decimal(end) / 10) for end in (low, low + more)]
    text = f"{ends[0]}{'%' * both}{dash}{ends[1]}%"
    assert values(frame.format(text)) == [f"{end}%" for end in ends]


@many
@given(FRAMES, st.integers(0, 300), st.integers(0, 9), st.booleans())
def test_spelled_percentages_are_read_back(frame, whole, tenths, negative):
    negative = negative and whole > 0
    text = "负" * negative + f"百分之{usual(whole)}" + f"点{usual(tenths)}" * (tenths > 0)
    assert values(frame.format(text)) == ["-" * negative + plain(f"{whole}.{tenths}") + "%"]


def spelled_date(day):
    year = str(day.year).translate(str.maketrans("0123456789", "〇一二三四五六七八九"))
    return f"{year}年{usual(day.month)}月{usual(day.day)}日"


DATE_STYLES = [
    *(f"{{0:%Y{mark}%m{mark}%d}}".format for mark in "-/."),
    "{0.year}/{0.month}/{0.day}".format,
    "{0.year}年{0.month}月{0.day}号".format,
    "{0.year} 年 {0.month:02} 月 {0.day:02} 日".format,
    lambda day: f"{wide(day.year)}年{wide(day.month)}月{wide(day.day)}日",
    lambda day: f"民国{usual(day.year - 1911)}年{usual(day.month)}月{usual(day.day)}日",
    spelled_date,
]
DAYS = st.dates(datetime.date(1913, 1, 1), datetime.date(2099, 1, 1))


@many
@given(FRAMES, DAYS, st.sampled_from(DATE_STYLES))
def test_dates_are_read_back_unless_they_are_lunar(frame, day, write):
    assert values(frame.format(write(day))) == [day.isoformat()]
    assert values(frame.format("农历" + spelled_date(day))) == [None]


@many
@given(FRAMES, DAYS, st.integers(1, 300), DASHES)
def test_a_range_of_days_shares_its_year_and_month(frame, first, length, dash):
    last = first + datetime.timedelta(length)
    month = f"{last.month}月" * (last.month != first.month)
    text = f"{first.year}年{first.month}月{first.day}日{dash}{month}{last.day}日"
    assert values(frame.format(text)) == [first.isoformat(), last.isoformat()]


PERIODS = ["凌晨"] * 6 + ["早上"] * 3 + ["上午"] * 3 + ["中午"] + ["下午"] * 5 + ["晚上"] * 6
CLOCK_STYLES = [
    "{}:{:02}".format,
    "{}点{:02}分".format,
    lambda hour, minute: f"{usual(hour)}点{'零' * (minute < 10)}{usual(minute)}分",
    lambda hour, minute: f"{hour}时{minute}分",
]


@many
@given(FRAMES, st.integers(0, 1439), st.integers(1, 700), DASHES, st.sampled_from(CLOCK_STYLES))
def test_a_range_of_times_shares_its_part_of_the_day(frame, begin, length, dash, write):
    ends = [divmod(minutes % 1440, 60) for minutes in (begin, begin + length)]
    first, last = (write(hour % 12 or 12, minute) for hour, minute in ends)
    text = f"{PERIODS[ends[0][0]]}{first}{dash}{last}"
    assert values(frame.format(text)) == [f"{hour:02}:{minute:02}" for hour, minute in ends]


PIECES = [
    *"0135一两三十百万亿半多几零点块毛角分元钱$¥%折成年月日号时:.,/-—~至到、负 ()kwt@第初",
    *("2024", "12", "000", "港币", "美元", "百分之", "农历", "民国", "下午", "晚", "pm", "下周"),
    *("今年", "月薪", "差", "一刻", "www.", "公司"),
]


@settings(max_examples=1000, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=14).map("".join))
def test_any_jumble_gives_entities_in_order_and_classes_that_cover_it(text):
    end = 0
    for entity in imesys.entities(text):
        assert end <= entity.start < entity.end
        assert entity.text == text[entity.start : entity.end]
        end = entity.end
    assert "".join(one.text for one in analyzer_of(default_segmenter()).classes(text)) == text


def test_a_number_too_long_to_read_gives_no_value_for_its_end():
    assert set(values("9" * 40 + "元")) <= {None}
