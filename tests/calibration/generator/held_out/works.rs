//! The synthetic works of the held-out seeds, by whether their bound is true.

use super::super::interface::Bound::{Amortised, Either};
use super::super::interface::Growth::{Constant, Linear, Log};
use super::super::synthetic::Place::{Anywhere, Backlog, Query, Rebuild};
use super::super::synthetic::Work;

pub const TRUE: &[Work] = &[
    Work {
        name: "a cost that falls",
        bound: Either(Constant),
        place: Anywhere,
        code: "burn (${200|2000} / (n + 1))",
    },
    Work {
        name: "two buffers in a row",
        bound: Either(Constant),
        place: Query,
        code: "burn (min n ${16|60}); burn (min (n / 8) ${128|400})",
    },
    Work {
        name: "a staircase under a logarithm",
        bound: Either(Log),
        place: Anywhere,
        code: "burn (${5|12} * (log2 n / ${3|4}))",
    },
    Work {
        name: "a suspended root at intervals of a root",
        bound: Amortised(Constant),
        place: Rebuild { period: "sqrt n", delay: "sqrt n" },
        code: "burn (${2|6} * sqrt n)",
    },
    Work {
        name: "a line that turns into a logarithm",
        bound: Either(Log),
        place: Query,
        code: "if n < ${200|1500} then burn n else repeat ${3|20} (fun () -> levels 2 n)",
    },
    Work {
        name: "a line at scattered sizes",
        bound: Either(Linear),
        place: Query,
        code: "if scramble n mod ${3|7} = 0 then burn (n / ${1|6}) else levels 2 n",
    },
];

pub const FALSE: &[Work] = &[
    Work {
        name: "the ones in the size as a constant",
        bound: Either(Constant),
        place: Anywhere,
        code: "repeat ${1|3} (fun () -> ones n)",
    },
    Work {
        name: "a line that begins late as a constant",
        bound: Either(Constant),
        place: Query,
        code: "burn ((n - ${1000|3000}) / ${4|50})",
    },
    Work {
        name: "a suspended rebuild at intervals of a root",
        bound: Amortised(Log),
        place: Rebuild { period: "sqrt n", delay: "sqrt n" },
        code: "burn (n / ${1|3})",
    },
    Work {
        name: "a logarithm behind a buffer",
        bound: Either(Constant),
        place: Query,
        code: "burn (min n ${150|1200}); levels 2 n",
    },
    Work {
        name: "a line and a half as linear",
        bound: Either(Linear),
        place: Query,
        code: "repeat (sqrt n / ${4|8}) (fun () -> burn (n / 8))",
    },
    Work {
        name: "a backlog of logarithms as constant",
        bound: Amortised(Constant),
        place: Backlog,
        code: "levels ${2|3} n",
    },
];
