//! Any bytes give a message or a program, and on a program the two engines agree.

use amort_machine::agreement::{self, Agreement};
use amort_machine::cek::{Code, Halt, Machine};
use amort_machine::source::{Loaded, NoFiles, Style};
use amort_machine::{Limits, Model, lower};

/// The ending of `name` chooses the language.
pub fn check(name: &str, bytes: &[u8]) {
    let file = Loaded { identity: String::new(), bytes: bytes.to_vec() };
    let module = match lower::compile(name, file, &mut NoFiles) {
        Ok(module) => module,
        Err(error) => return drop(error.render(&Style::default())),
    };
    let code = Code::load(module.program).expect("a lowered program is well formed");
    let Some(main) = module.main else { return };
    let limits = Limits::default().with_max_steps(2_000);
    for model in [main.model, Model::ALL[bytes.len() % 6]] {
        let start = Machine::start(&code, model, main.function);
        let mut end = start.clone();
        match end.run(&limits) {
            Halt::Done => {}
            Halt::Stuck(stuck) => {
                let report = end.explain(&stuck, &start, &limits);
                report.render(code.program().sources(), &Style::default());
            }
            _ => continue,
        }
        if let Agreement::Disagrees(how) = agreement::check(&start, &end, &limits) {
            panic!("under {model}: {how}");
        }
    }
}
