//! Which argument of an OCaml application goes to which parameter.
//!
//! The lowering asks for a function that it knows, and the machine for any other.

/// The label of a parameter or an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label<Name> {
    Positional,
    /// `~name`.
    Named(Name),
    /// `?name`.
    Optional(Name),
}

impl<Name> Label<Name> {
    pub fn name(&self) -> Option<&Name> {
        match self {
            Label::Positional => None,
            Label::Named(name) | Label::Optional(name) => Some(name),
        }
    }
}

/// What a parameter gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Given {
    /// The argument at this position.
    Argument(usize),
    /// `Some` of the argument at this position.
    Present(usize),
    /// `None`.
    Default,
    /// Nothing yet.
    Missing,
}

/// What each parameter gets, and what waits for the result.
#[derive(Debug)]
pub(crate) struct Assignment {
    pub parameters: Vec<Given>,
    /// The positions of the arguments that no parameter took.
    pub left: Vec<usize>,
    /// Whether arguments without labels went to parameters with labels.
    pub went_by_position: bool,
}

impl Assignment {
    /// Matches by label. The arguments from `by_position` on may go by position instead.
    pub fn new<Name: PartialEq>(
        parameters: &[Label<Name>],
        arguments: &[Label<Name>],
        by_position: Option<usize>,
    ) -> Assignment {
        by_position
            .and_then(|first_new| Assignment::by_position(parameters, arguments, first_new))
            .unwrap_or_else(|| Assignment::by_label(parameters, arguments))
    }

    pub fn is_complete(&self) -> bool {
        !self.parameters.contains(&Given::Missing)
    }

    fn by_label<Name: PartialEq>(
        parameters: &[Label<Name>],
        arguments: &[Label<Name>],
    ) -> Assignment {
        let mut left: Vec<usize> = (0..arguments.len()).collect();
        let mut give = |parameter: &Label<Name>| {
            let is_optional = matches!(parameter, Label::Optional(_));
            match left.iter().position(|&at| arguments[at].name() == parameter.name()) {
                Some(found) => match left.remove(found) {
                    at if is_optional && arguments[at] != *parameter => Given::Present(at),
                    at => Given::Argument(at),
                },
                None if is_optional && left.iter().any(|&at| arguments[at].name().is_none()) => {
                    Given::Default
                }
                None => Given::Missing,
            }
        };
        let parameters = parameters.iter().map(&mut give).collect();
        Assignment { parameters, left, went_by_position: false }
    }

    fn by_position<Name: PartialEq>(
        parameters: &[Label<Name>],
        arguments: &[Label<Name>],
        first_new: usize,
    ) -> Option<Assignment> {
        if arguments[first_new..].iter().any(|label| label.name().is_some()) {
            return None;
        }
        let mut assignment = Assignment::by_label(parameters, &arguments[..first_new]);
        let mut new = first_new..arguments.len();
        for (given, parameter) in assignment.parameters.iter_mut().zip(parameters) {
            if *given == Given::Missing {
                assignment.went_by_position |= matches!(parameter, Label::Named(_));
                *given = match parameter {
                    Label::Optional(_) => Given::Default,
                    _ => Given::Argument(new.next()?),
                };
            }
        }
        assignment.left.extend(new);
        assignment.went_by_position.then_some(assignment)
    }
}
