//! The synthetic works of every seed, by whether their bound is true.

use super::interface::Bound::{Amortised, Either, Worst};
use super::interface::Growth::{Constant, Linear, LinearLog, Log, LogSquared};
use super::synthetic::Place::{Anywhere, Backlog, Pop, Push, Query, Rebuild};
use super::synthetic::Work;

pub const TRUE: &[Work] = &[
    Work {
        name: "a buffer that stops growing",
        bound: Either(Constant),
        place: Query,
        code: "burn (min n ${25|200|900|2500})",
    },
    Work {
        name: "a logarithm",
        bound: Either(Log),
        place: Anywhere,
        code: "repeat ${1|2|3} (fun () -> levels ${2|3} n)",
    },
    Work {
        name: "a suspended rebuild at each doubling",
        bound: Amortised(Constant),
        place: Rebuild { period: "n", delay: "${n|n / 2|n / 5}" },
        code: "burn (${1|3} * n)",
    },
    Work {
        name: "one step up, at a large size",
        bound: Either(Constant),
        place: Anywhere,
        code: "if n >= ${600|3000|12000} then burn ${2|9|30}",
    },
    Work {
        name: "a line that begins late",
        bound: Either(Linear),
        place: Query,
        code: "burn ((n - ${300|1500}) / ${1|4})",
    },
    Work {
        name: "noise below a ceiling",
        bound: Either(Constant),
        place: Anywhere,
        code: "burn (scramble n mod ${7|23|60})",
    },
    Work {
        name: "the ones in the size",
        bound: Either(Log),
        place: Anywhere,
        code: "ones n; ones (scramble n land n)",
    },
    Work {
        name: "a backlog that the pushes pay for",
        bound: Amortised(Constant),
        place: Backlog,
        code: "burn ${0|3|12}",
    },
    Work {
        name: "a flush at a fixed interval",
        bound: Either(Constant),
        place: Push,
        code: "let interval = ${32|250|1024} in if n mod interval = 0 then burn interval",
    },
    Work {
        name: "a logarithm that is zero at first",
        bound: Either(Log),
        place: Anywhere,
        code: "burn (${1|4|7} * (log2 n - ${4|7|9}))",
    },
    Work {
        name: "a sawtooth under a line",
        bound: Either(Linear),
        place: Query,
        code: "burn (n - (1 lsl log2 n))",
    },
    Work {
        name: "a logarithm that stops growing",
        bound: Either(Constant),
        place: Anywhere,
        code: "levels 2 (min n ${100|700|3000})",
    },
    Work {
        name: "a suspended sort at each doubling",
        bound: Amortised(Log),
        place: Rebuild { period: "n", delay: "${n|n / 2}" },
        code: "burn (n * log2 n / ${1|4})",
    },
    Work {
        name: "a strict rebuild at each doubling",
        bound: Either(Linear),
        place: Push,
        code: "if is_power_of_two n then burn (${1|2|5} * n)",
    },
    Work {
        name: "a squared logarithm",
        bound: Either(LogSquared),
        place: Query,
        code: "repeat (log2 n - ${0|3}) (fun () -> levels 2 n)",
    },
    Work {
        name: "a buffer beside a logarithm",
        bound: Either(Log),
        place: Query,
        code: "burn (min n ${80|500|2000}); levels ${2|4} n",
    },
    Work {
        name: "a cost that approaches a ceiling",
        bound: Either(Constant),
        place: Query,
        code: "let top = ${40|150} in burn (top - (top * 16 / (16 + (n / ${1|4}))))",
    },
    Work {
        name: "a chain of borrows",
        bound: Either(Log),
        place: Pop,
        code: "repeat ${1|3} (fun () -> trailing_zeros n)",
    },
    Work {
        name: "a sort",
        bound: Either(LinearLog),
        place: Query,
        code: "repeat (n / ${8|32}) (fun () -> levels 4 n)",
    },
];

pub const FALSE: &[Work] = &[
    Work {
        name: "a logarithm as a constant",
        bound: Either(Constant),
        place: Anywhere,
        code: "levels ${2|3} n",
    },
    Work {
        name: "a thin line as a constant",
        bound: Either(Constant),
        place: Anywhere,
        code: "burn (n / ${300|600|1000})",
    },
    // Only reuse repeats it.
    Work {
        name: "a strict rebuild at each doubling as amortised",
        bound: Amortised(Constant),
        place: Push,
        code: "if is_power_of_two n then burn (n / ${1|4})",
    },
    Work {
        name: "a squared logarithm as a logarithm",
        bound: Either(Log),
        place: Query,
        code: "repeat (log2 n) (fun () -> levels 2 n)",
    },
    Work {
        name: "a suspended rebuild as a worst case",
        bound: Worst(Constant),
        place: Rebuild { period: "n", delay: "${n|n / 2}" },
        code: "burn (n / ${1|8})",
    },
    Work {
        name: "a logarithm within a large constant",
        bound: Either(Constant),
        place: Query,
        code: "burn (${100|300|700} + (${1|2} * log2 n))",
    },
    Work {
        name: "a root as a logarithm",
        bound: Either(Log),
        place: Anywhere,
        code: "burn (sqrt n / ${1|3})",
    },
    // Reuse repeats the push that suspends it together with the one that forces it.
    Work {
        name: "a rebuild that is forced too soon",
        bound: Amortised(Constant),
        place: Rebuild { period: "n", delay: "${1|2}" },
        code: "burn (n / ${1|4})",
    },
    Work {
        name: "a chain of carries as a constant",
        bound: Either(Constant),
        place: Push,
        code: "repeat ${1|2} (fun () -> trailing_zeros (n + 1))",
    },
    Work {
        name: "a thin line beside a logarithm",
        bound: Either(Log),
        place: Query,
        code: "repeat ${4|10} (fun () -> levels 2 n); burn (n / ${150|500})",
    },
    Work {
        name: "a sort as linear",
        bound: Either(Linear),
        place: Query,
        code: "repeat (n / ${4|16}) (fun () -> levels 2 n)",
    },
    Work {
        name: "a suspended sort at each doubling as constant",
        bound: Amortised(Constant),
        place: Rebuild { period: "n", delay: "n" },
        code: "burn (n * log2 n / ${1|2})",
    },
    Work {
        name: "a wide tree as a constant",
        bound: Either(Constant),
        place: Anywhere,
        code: "levels ${4|6|8} n",
    },
    Work {
        name: "a sawtooth as a logarithm",
        bound: Either(Log),
        place: Query,
        code: "burn ((n - (1 lsl log2 n)) / ${2|40})",
    },
    // Pushing and popping in turn raises it, at size 1.
    Work {
        name: "a cost in past removals",
        bound: Either(Linear),
        place: Query,
        code: "burn (n + (q.pops / ${1|8}))",
    },
    Work {
        name: "a backlog as a worst case",
        bound: Worst(Constant),
        place: Backlog,
        code: "burn ${0|3}",
    },
    Work {
        name: "a rebuild at a fixed interval",
        bound: Amortised(Constant),
        place: Rebuild { period: "256", delay: "256" },
        code: "burn (n / ${1|2})",
    },
    Work {
        name: "a square as a sort",
        bound: Either(LinearLog),
        place: Query,
        code: "repeat (n / ${32|128}) (fun () -> burn (n / 4))",
    },
];
