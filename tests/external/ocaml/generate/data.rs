//! Literals, constructors, and the operators and library functions that give each type.

use super::Generator;
use super::types::{Fields, Payload, Type, joined};

pub const INTEGERS: &[&str] =
    &["0", "0", "1", "1", "2", "3", "(-1)", "(-5)", "1_000", "0xff", "0b101"];
/// Never in patterns: OCaml 4.13 compiles some matches on them wrongly.
const LARGE_INTEGERS: &[&str] =
    &["4611686018427387903", "(-4611686018427387904)", "0x7fff_ffff_ffff_fffe", "3037000500"];
pub const CHARACTERS: &[&str] =
    &["'a'", "'b'", "'Z'", "'0'", r"'\n'", r"'\''", "'\"'", r"'\\'", r"'\000'", r"'\xff'", "' '"];
pub const STRINGS: &[&str] = &[
    r#""""#,
    r#""a""#,
    r#""ab""#,
    r#""b""#,
    r#""B\t""#,
    r#""(* \" *)""#,
    r#""\065\x42\\""#,
    r#"{|a"\|}"#,
];

impl Generator {
    /// A value written out, with parts of this depth.
    pub(super) fn construct(&mut self, of: &Type, depth: Option<usize>) -> String {
        match of {
            Type::Int if self.chance(0.2) => self.pick(LARGE_INTEGERS).into(),
            Type::Int => self.pick(INTEGERS).into(),
            Type::Bool => self.pick(&["true", "false"]).into(),
            Type::Char => self.pick(CHARACTERS).into(),
            Type::String => self.pick(STRINGS).into(),
            Type::Unit => "()".into(),
            Type::Tag => match self.below(4) {
                0 => format!("(`Cat {})", self.part(&Type::Int, depth)),
                1 => format!("(`Dog {})", self.tuple(&[Type::Char, Type::Bool], depth)),
                _ => self.pick(&["`Ant", "`Zebra", "`bee"]).into(),
            },
            Type::Variant(index) => {
                let constructors = self.types.variants[*index].clone();
                let may_recur = depth.is_some() || self.chance(0.4);
                match self.pick(if may_recur { &constructors } else { &constructors[..1] }) {
                    (name, Payload::Positional(parts)) if parts.is_empty() => name,
                    (name, Payload::Positional(parts)) => {
                        format!("({name} {})", self.tuple(&parts, depth))
                    }
                    (name, Payload::Inline(fields)) => {
                        format!("({name} {{ {} }})", self.assign(fields, depth))
                    }
                }
            }
            Type::Record(index) => {
                format!("{{ {} }}", self.assign(self.types.records[*index].clone(), depth))
            }
            Type::List(item) => {
                format!("[{}]", self.several(0, 3, |it| it.part(item, depth)).join("; "))
            }
            Type::Option(_) if self.chance(0.3) => "None".into(),
            Type::Option(item) => format!("(Some {})", self.part(item, depth)),
            Type::Tuple(parts) => self.tuple(parts, depth),
            Type::Lazy(item) => format!(
                "({} {})",
                self.pick(&["lazy", "lazy", "Lazy.from_val"]),
                self.part(item, depth)
            ),
            Type::Function(parameters, result) => {
                format!("(fun {})", self.function(parameters, result, "->", depth))
            }
        }
    }

    fn tuple(&mut self, parts: &[Type], depth: Option<usize>) -> String {
        format!("({})", joined(parts.iter().map(|part| self.part(part, depth)), ", "))
    }

    fn assign(&mut self, fields: Fields, depth: Option<usize>) -> String {
        let fields = self.shuffled(fields);
        joined(fields.iter().map(|(name, of)| format!("{name} = {}", self.part(of, depth))), "; ")
    }

    /// Fills in one of the templates: `$0` stands for an expression of the first type, and so on.
    pub(super) fn template(&mut self, templates: &[&str], types: &[&Type], depth: usize) -> String {
        let mut pieces = self.pick(templates).split('$');
        let mut text = format!("({}", pieces.next().unwrap());
        for piece in pieces {
            text += &self.expression(types[piece[..1].parse::<usize>().unwrap()], depth);
            text += &piece[1..];
        }
        text + ")"
    }

    /// An operator or a library function. Chains of operators have no brackets inside.
    pub(super) fn operation(&mut self, of: &Type, depth: usize) -> String {
        let other = self.data_type(1);
        let (others, test) = (other.list(), Type::Bool.from(&[&other]));
        match of {
            Type::Int if self.chance(0.6) => self.arithmetic(depth),
            Type::Int => {
                let templates = [
                    "compare $1 $1",
                    "compare $1 $1",
                    "List.length $2",
                    "String.length $3",
                    "Char.code $4",
                    "abs $0",
                    "lnot $0",
                    "succ $0",
                    "max_int - $0",
                    "( - ) $0 $0",
                    "Int.rem $0 $0",
                ];
                self.template(&templates, &[of, &other, &others, &Type::String, &Type::Char], depth)
            }
            Type::Bool => {
                let templates = [
                    "$1 = $1",
                    "$1 <> $1",
                    "$1 < $1",
                    "$1 <= $1",
                    "$1 > $1",
                    "$1 >= $1",
                    "( < ) $1 $1",
                    "$0 && $0",
                    "$0 || $0 && not $0",
                    "$4 + $4 < $4 = $0",
                    "$4 == $4 || $4 != $4",
                    "List.mem $1 $2",
                    "List.exists $3 $2",
                    "($1, $3) = ($1, $3)",
                    "let same = $2 in same == same",
                ];
                self.template(&templates, &[of, &other, &others, &test, &Type::Int], depth)
            }
            Type::Char => {
                let templates =
                    ["Char.chr ($1 land 511)", "Char.uppercase_ascii $0", "$2.[$1 land 1]"];
                self.template(&templates, &[of, &Type::Int, &Type::String], depth)
            }
            Type::String => {
                let templates =
                    ["$0 ^ $0", "$0 ^ $0 ^ $0", "string_of_int $1", "String.concat $0 $2"];
                self.template(&templates, &[of, &Type::Int, &of.list()], depth)
            }
            Type::Unit => self.template(
                &["ignore $1", "assert $2", "if $2 then $0"],
                &[of, &other, &Type::Bool],
                depth,
            ),
            Type::List(item) if item.is_data() => {
                let templates = [
                    "$1 :: $0",
                    "$1 :: $1 :: $0 @ $0",
                    "$0 @ $0",
                    "List.rev $0",
                    "List.map $3 $2",
                    "$2 |> List.rev_map $3 |> List.tl",
                    "ListLabels.map ~f:$3 $2",
                    "List.sort compare $0",
                ];
                self.template(&templates, &[of, item, &others, &item.from(&[&other])], depth)
            }
            Type::Record(index) => {
                let fields = self.types.records[*index].clone();
                let mut fields = self.shuffled(fields);
                fields.truncate(1 + self.below(2));
                format!(
                    "{{ {} with {} }}",
                    self.expression(of, depth),
                    self.assign(fields, Some(depth))
                )
            }
            _ => self.projection(of, depth),
        }
    }

    fn arithmetic(&mut self, depth: usize) -> String {
        let operand = |it: &mut Self| {
            let operand = it.expression(&Type::Int, depth);
            match it.below(10) {
                0 => format!("- {operand}"),
                1 | 2 => format!(
                    "{operand} {} {}",
                    it.pick(&["lsl", "lsr", "asr"]),
                    it.pick(&[0, 1, 31, 62])
                ),
                _ => operand,
            }
        };
        let operators = ["+", "+", "-", "-", "*", "*", "/", "mod", "land", "lor", "lxor"];
        let rest = self.several(0, 2, |it| format!("{} {} ", operand(it), it.pick(&operators)));
        let last = match self.below(6) {
            0 => self.open_control(&Type::Int, depth),
            _ => operand(self),
        };
        format!("({}{last})", rest.concat())
    }

    /// Takes a value of any type out of another.
    pub(super) fn projection(&mut self, of: &Type, depth: usize) -> String {
        let records = self.types.records.iter().enumerate();
        let fields =
            records.flat_map(|(index, fields)| fields.iter().map(move |it| (index, it.clone())));
        let fields: Vec<_> = fields.filter(|(_, field)| field.1 == *of).collect();
        if !fields.is_empty() && self.chance(0.4) {
            let (index, (name, _)) = self.pick(&fields);
            return format!("({}).{name}", self.expression(&Type::Record(index), depth));
        }
        let other = self.data_type(0);
        let pair = Type::Tuple(vec![of.clone(), other.clone()]);
        let (thunk, step) = (Type::Lazy(Box::new(of.clone())), of.from(&[of, &other]));
        let templates = [
            "fst $1",
            "Lazy.force $2",
            "Lazy.force $2",
            "Lazy.force @@ $2",
            "Option.value ~default:$0 $3",
            "min $0 $0",
            "max $0 $0",
            "List.fold_left $4 $0 $5",
        ];
        let usable = if of.is_data() { &templates[..] } else { &templates[..5] };
        self.template(usable, &[of, &pair, &thunk, &of.option(), &step, &other.list()], depth)
    }
}
