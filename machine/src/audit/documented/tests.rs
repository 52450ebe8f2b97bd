use super::read;
use crate::audit::Bound;

/// The amortised and the worst-case bound, as "growth from words".
fn bounds(comment: &str) -> [String; 2] {
    let documented = read(comment, &|name| name == "other");
    let show = |it: Bound| format!("{} from {}", it.rate, it.words);
    [documented.amortised, documented.worst].map(|it| it.map(show).unwrap_or_default())
}

#[test]
fn bounds_are_read_with_their_words() {
    for (comment, amortised, worst) in [
        ("The size. O(1).", "O(1) from O(1)", ""),
        ("[push x q] adds [x] as the least item in O(1).", "O(1) from O(1)", ""),
        ("Finds it, which takes O(log n) for a heap of [n] items.", "O(log n) from O(log n)", ""),
        ("O(1), but each item takes amortized O(1), and O(n) worst case.", "O(1) from O(1)", ""),
        ("Takes constant time.", "O(1) from constant time", ""),
        ("Counts (constant time).", "O(1) from constant time", ""),
        ("Complexity: amortised constant time.", "O(1) from amortised constant time", ""),
        ("It is amortized logarithmic.", "O(log n) from amortized logarithmic", ""),
        ("Complexity [O(ln n)] where n is the size for now.", "O(log n) from O(ln n)", ""),
        ("Linear in the size of the second.", "O(n) from Linear", ""),
        ("Counts (linear in time).", "O(n) from linear in time", ""),
        ("Cost is constant.", "O(1) from Cost is constant", ""),
        ("Adds. {b O(1)} worst-case.", "", "O(1) from O(1) worst-case"),
        ("Constant time in the worst case.", "", "O(1) from Constant time in the worst case"),
        ("Worst-case [O(log n)].\n @raise Empty if so.", "", "O(log n) from Worst-case O(log n)"),
        ("In the worst case, O(n).", "", "O(n) from worst case, O(n)"),
        ("O(1) (amortized)", "O(1) from O(1) (amortized)", ""),
        (
            "O(1) amortized, O(n) worst case",
            "O(1) from O(1) amortized",
            "O(n) from O(n) worst case",
        ),
        ("amortized O(1) worst case O(n)", "O(1) from amortized O(1)", "O(n) from worst case O(n)"),
        (
            "O(n) worst case (O(1) amortized)",
            "O(1) from O(1) amortized",
            "O(n) from O(n) worst case",
        ),
        ("O(1) amortized, not worst case.", "O(1) from O(1) amortized", ""),
        (
            "Once linear time. Used to be linear time, now constant time.",
            "O(1) from constant time",
            "",
        ),
        ("Unlike [other], this one has complexity O(1).", "O(1) from O(1)", ""),
        ("Space complexity O(1). Time complexity O(n).", "O(n) from O(n)", ""),
        ("O(log n) time and O(1) space.", "O(log n) from O(log n)", ""),
        ("O(1) if it is small, O(n) otherwise.", "O(n) from O(n)", ""),
        ("@raise Empty if [t] is empty.\n\nO(1).", "O(1) from O(1)", ""),
    ] {
        assert_eq!(bounds(comment), [amortised, worst], "{comment}");
    }
}

#[test]
fn formulas_are_read_as_upper_bounds() {
    for (growth, formulas) in [
        ("O(1)", &["1", "2"][..]),
        ("O(log n)", &["log(n)", "log (m+n)", "log(min(n,m))", "log(size r) + log(size u)"]),
        ("O(log n)", &["log min(i, N - i)", "log(min n1 n2)", "log size", "1 + 2 * lg n"]),
        ("O(n)", &["N", "min(m, n)", "log m + n", "length q", "|a|", "2 n"]),
        ("O(log² n)", &["log^2 n", "log² n", "(log n)^2", "log(n)^2", "log n * log m"]),
        ("O(√n)", &["sqrt n", "√n", "sqrt(n) + log n"]),
        ("O(n log n)", &["n log n", "nlogn", "m * log(n)", "n + m log m"]),
        ("O(n²)", &["n^2", "n*m", "n m", "n²"]),
        ("", &["n^3", "2^n", "n log^2 n", "log log n", "(", ""]),
    ] {
        for formula in formulas {
            let [read, _] = bounds(&format!("O({formula})"));
            assert_eq!(read.split(" from").next(), Some(growth), "{formula}");
        }
    }
}

#[test]
fn what_is_no_promise_about_time_is_left_alone() {
    for comment in [
        "Logarithmic stack space.",
        "Uses O(1) memory.",
        "Space: O(1).",
        "This is not constant time.",
        "O(1) on average.",
        "O(1), on average.",
        "Expected O(1).",
        "In the best case, O(1).",
        "O(log n) per item.",
        "If the queue is balanced, this is O(1).",
        "O(1), unless it must rebuild.",
        "See {!other}, which is O(1).",
        "Afterwards {!other} runs in O(1).",
        "Faster than O(n).",
        "O(1) for small queues.",
        "O(1), as long as it is small.",
        "O(n^3). Looking at the result is O(1).",
        "Almost constant time.",
        "A constant function, in a linear order.",
        "An example: {[ let cost = O(1) ]}",
        "FOO(1) and é(",
    ] {
        assert_eq!(bounds(comment), ["", ""], "{comment}");
    }
}
