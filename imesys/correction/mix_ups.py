"""Characters that writers often put for one another, and those that are never a typo."""

from __future__ import annotations

from functools import cache

# Like-sounding characters that share a part or overlap in use. The list is model-labelled.
_GROUPS = """
啊阿 爱碍 安按案 暗按 吧把巴爸 拔拨 摆拜 班般搬 办半伴 版板 帮邦 棒傍 包抱饱 报抱 暴爆 杯悲 备倍
被备 背被 本笨 比笔 必毕 闭避 壁璧 边便 变便遍 编遍篇 辨辩辫 标表 别憋 宾滨 并病 波玻 博搏 不部
布部步 才材财 彩采 参餐 仓苍 侧测 查察 差岔 常长 场厂 尝常 唱倡 超抄 吵炒 彻撤 沉陈 称趁 成城诚
成承 程成 乘成 吃迟 冲充 出初 除处 处触 穿串 传船 创闯 纯唇 词辞 此次 刺次 从丛 醋促 催摧 存村
错措 搭答 达答 打大 带戴代 待代 担但 单但 但旦 当档挡 到道倒 导道 的地得 登蹬 等凳 低底抵 弟第
点店 定订 丁钉 东冬 动懂 懂董 都度 读独 度渡 段断锻 对队 顿吨 多朵 饿俄 而儿 发法 反返 番翻 烦繁
方放房防访妨 非飞 费废 分份 奋愤 风疯 峰锋蜂 复覆 副幅 付附 负付 服福 夫肤 该改 敢感赶 干杆
刚钢纲 高搞稿 个各 格隔 跟根 工公功攻 供贡 够购构 古故估 顾雇 关观 管馆 惯贯 光广 规归 过锅 还孩
海害 含涵 汉汗 好号 和合 何河荷 喝渴 黑嘿 很狠恨 哄轰 候侯后 呼乎 胡湖糊 互户 化话画划 华哗 坏怀
欢换 换唤焕 幻患 黄皇 慌荒谎 会回 挥辉 回恢 汇会 婚昏 火伙 或获 活话 即既 机几 己已 记纪计际
及极级急 积绩迹 集急 技计 济挤剂 加家 假价 嘉佳 坚艰 间简 见件 建健键 检捡俭 减简 渐见 将讲 奖浆
交郊 教叫较 娇骄 角脚 接结 节结 解界 介界 借藉 今金 进近 尽仅紧 禁尽 经精 景境竟竞 静净 敬警 就旧
究纠 久九 居局 具俱据剧 巨距拒 决绝觉 均军 开凯 看刊 考烤 克刻客 课棵颗 科课 可渴 空控 口扣 快块
况框 亏愧 困捆 啦拉 了啦 了聊 里理 里离 里礼 力立利历厉励 例列 练炼 连联 两俩辆 量亮 凉晾 零另
留流 录陆 路露 乱烂 论轮 吗嘛妈马码 买卖 满慢漫 忙盲茫 毛矛 冒帽 貌冒 么嘛 没每 美每 妹美 们门
梦蒙 迷谜 密蜜秘 棉绵 免勉 面棉 描瞄 秒妙 名明 命名 摸模 模摩磨 莫漠 默墨 目幕慕 母姆 那哪 拿那
奶耐 男难 脑恼 闹恼 呢那 你拟 年念 宁拧 努怒 女奴 哦喔 爬怕 排牌 派排 盼判 旁傍 跑泡 陪培赔 配佩
朋棚 批披 皮疲 脾皮 片篇偏骗 漂飘票 平评 苹平 凭平 破迫 铺扑 普谱 其期 奇骑 起启 气汽器 迁牵 前钱
欠歉 强墙 桥侨 切窃 亲新 青清轻 情请清晴 求球 区曲 取娶 去趣 全权 券卷 却确 然燃 让嚷 绕饶 热惹
人认任 忍认 仍扔 容融溶 如入 弱若 山删 善擅 伤商 上尚 少稍 绍召 设社 身生 深甚 申伸 生声 升生
胜盛 是事时 是式试 是使 是师 是市 失湿 实识 十时 始使 世事 式势 适是 示事 视试 室是 收受 手首守
受授 书输 熟孰 属数 术述 树竖 刷耍 双爽 谁水 顺瞬 说硕 思私 司师 四是 送颂 诉述 素速 虽随 岁碎
所索 塌踏 台抬 太态 谈淡 叹探 唐糖 堂趟躺 逃桃 题提 体替 天添 条调 贴帖 听厅 停亭庭 挺廷 通同
同童 统通 头投 图途 推堆 退腿 托拖脱 玩完 晚碗 忘望 网往 为位 为未 危威 唯维惟 围为 味位 喂胃
文闻 问闻 我握 无舞 午五 物务误 西希 习息 洗喜 系细戏 下吓 先现 线限 陷馅 像向象相想 像响 乡相
响想享 项向 消销 效校 笑效 些写 协胁 泄泻 心新 辛幸 兴幸性 形型行 姓性 休修 须需 虚需 许需 序续
宣喧 选旋 学雪 寻询 训迅讯 呀压 压鸭 严言 研言 眼演 扬杨 样养 要邀 摇遥 也野 业叶 以已 以一
意义议 意忆 意以 依以 宜谊 移遗 艺义 易意 因应 因音 引隐 应映 营赢 迎应 影映 拥涌 用佣 有又由
友有 优忧 尤犹由 游油邮 于与 于余 鱼渔 语与 育与 预遇 欲于 元原园圆员 原源缘 愿原 月越 阅越 运远
杂砸 在再 载栽 赞攒 脏赃 遭糟 早找 造照 燥躁噪澡操 则责 增赠 炸诈 展占 站占战 张章 长涨 帐账 招召
真正 镇振震 争挣睁 整正 证正政 之知 支枝 只止至 直值植 制治致 至致 置制 志智 中种钟终 重种 州洲
周州 主住注 助住 祝住 著注 专转 装妆 状壮 撞装 捉抓 子字 自字 资姿 总终 走奏 组阻租 最嘴 尊遵
做作坐座 作昨
"""
# Only the writer knows who is meant.
_PRONOUNS = "他她它牠祂"
# Written and usual: both are right, and the first is common in Taiwan or in older books.
_VARIANTS = {"妳你", "著着", "甚什"}


def mix_ups_of(character: str) -> str:
    return _partners().get(character, "")


def is_mix_up(written: str, other: str) -> bool:
    return all(meant in mix_ups_of(typed) for typed, meant in zip(written, other, strict=True))


def is_free_choice(written: str, other: str) -> bool:
    """Whether to leave the character `written` alone, even where `other` fits better."""
    return written in _PRONOUNS or written + other in _VARIANTS


@cache
def _partners() -> dict[str, str]:
    partners: dict[str, dict[str, None]] = {}
    for group in _GROUPS.split():
        for character in group:
            partners.setdefault(character, {}).update(dict.fromkeys(group.replace(character, "")))
    return {character: "".join(others) for character, others in partners.items()}
