//! Nothing is stale: after any edit, values and diagnostics are those of a fresh open.

use std::sync::Arc;

use analytica_syntax::{DocumentKind, TextRange, TextSize};

use super::Snapshot;
use super::diagnostics::diagnostics;
use crate::eval::{Budget, Evaluator, Limits, Mode, Status, builtins};
use crate::model::{File, Model, Name, Object};

const VARIABLES: [&str; 5] = ["A", "B", "C", "D", "L"];

/// `X` and `Y` stand for any variable, and `N` for a number.
const DEFINITIONS: [&str; 26] = [
    "N",
    "N",
    "N",
    "N",
    "N",
    "N",
    "N",
    "N",
    "X + Y",
    "F(X)",
    "Stand_in * 2",
    "Stand_in(N)",
    "Sum(X * I, I)",
    "Try(X, catch: N)",
    "Evaluate('X')",
    "Value Of 'X'",
    "Sum(Value Of (Contains Of Part))",
    "Dynamic(N, X[Time - 1] + 1)",
    "If X > 3 Then Y Else N",
    "WhatIf(X, Y, N)",
    "Choice(Self, 2)",
    "TextLength(X / 7 & '')",
    "GetFract(Normal(X, 1) + Uniform(0, 1), 0.3)",
    "Local s := 0; For k := 1..9 Do s := s + F(k); s",
    "Size(Inputs Of X) + Size(Time)",
    "Iterate(N, X, False, 2)",
];

/// What each part of the two files may be. `#` stands for a definition.
const MODEL: [&[&str]; 11] = [
    &["", "Time := 1..2\n", "Time := 1..8\n", "SoftwareVersion 4.6.3\n"],
    &["SampleSize := 4\n", "SampleSize := 5\n"],
    &[
        "Include library.ana\n",
        "Include library.ana\n",
        "Include library.ana\n",
        "Include other.ana\n",
    ],
    &["Variable A\nDefinition: #\n"],
    &[
        "Module Part\nVariable B\nDefinition: #\nClose Part\n",
        "Module Part\nClose Part\nVariable B\nDefinition: #\n",
    ],
    &[
        "Variable C\nDefinition: #\n",
        "Variable C\nDefinition: #\nDomain: [N, N]\n",
        "Variable c\nDefinition: #\n",
    ],
    &[
        "Variable D\nDefinition: #\n",
        "Variable D\nDefinition: #\n",
        "Variable D\nDefinition: #\n",
        "",
    ],
    &[
        "Function F(v)\nDefinition: v + N\n",
        "Function F(v)\nDefinition: v * X\n",
        "Function F(v, w)\nDefinition: w\n",
        "Function F(v)\nDefinition: IfOnly N > 0 Then v Else F(v)\nRecursive F: 0\n",
        "Function F(v)\nDefinition: IfOnly N > 0 Then v Else F(v)\nRecursive F: N\n",
    ],
    &[
        "Alias Stand_in\nOriginal: X\n",
        "Alias Stand_in\nOriginal: F\n",
        "Variable Stand_in\nDefinition: N\n",
    ],
    &["", "", "Definition X: #\n", "Domain X: [N, N]\n", "NumberFormat X: 2,F,4,N,0,0,4,0\n"],
    &["", "", "", "Definition X: #\n", "Variable Normal\nDefinition: N\n"],
];
const LIBRARY: [&[&str]; 2] = [
    &["Variable L\nDefinition: #\n"],
    &["Index I\nDefinition: 1..N\n", "Index I\nDefinition: [N, 9]\n"],
];
const OTHER_LIBRARY: &str = "Variable L\nDefinition: 6\nIndex I\nDefinition: 2..3\n";

fn fill_in(random: &mut fastrand::Rng, forms: &[&str]) -> String {
    let form = forms[random.usize(..forms.len())]
        .replace('#', DEFINITIONS[random.usize(..DEFINITIONS.len())]);
    let words = form.split_inclusive(|it: char| !it.is_alphanumeric());
    let filled = words.map(|word| match word.trim_end_matches(|it: char| !it.is_alphanumeric()) {
        "X" | "Y" => VARIABLES[random.usize(..VARIABLES.len())].to_owned() + &word[1..],
        "N" => random.u8(1..7).to_string() + &word[1..],
        _ => word.to_owned(),
    });
    filled.collect()
}

fn file(text: &str) -> Arc<File> {
    Arc::new(File::new(builtins::table(), None, DocumentKind::Model, text))
}

fn open(root: Arc<File>, library: &Arc<File>) -> Snapshot {
    let is_other = root.document().text().contains("other.ana");
    Snapshot::new(Model::load(root, &mut |_| {
        Ok(if is_other { file(OTHER_LIBRARY) } else { library.clone() })
    }))
}

/// The value or the status, and then what else a user is told.
fn outcome(snapshot: &Snapshot, object: &Arc<Object>) -> (String, String) {
    let budget = Budget::new(Limits::COMMAND_LINE, Arc::default());
    let evaluated =
        Evaluator::new(&snapshot.model, &snapshot.values, budget, object).object(object, Mode::Mid);
    match &evaluated.result {
        Ok(value) => {
            let cells: Vec<_> =
                value.lane().iter().map(|it| (it.number(), it.description())).collect();
            let own = evaluated.notes.iter().filter(|note| note.location.owner == Some(object.id));
            (format!("{:?} {cells:?}", value.indexes()), own.map(ToString::to_string).collect())
        }
        Err(fault) if fault.status() == Status::Limit => ("Limit".to_owned(), String::new()),
        Err(fault) => (format!("{:?}", fault.status()), fault.to_string()),
    }
}

fn of_variable(snapshot: &Snapshot, name: &str) -> Option<(String, String)> {
    Some(outcome(snapshot, snapshot.model.declarations(&Name::new(name)).first()?))
}

fn problems(snapshot: &Snapshot) -> Vec<String> {
    let all = diagnostics(snapshot, &Default::default());
    all.iter().map(|it| format!("{:?} {}", it.range, it.message)).collect()
}

/// It tells whether there was a value to compare.
fn check_what_if(random: &mut fastrand::Rng, snapshot: &Snapshot, library: &Arc<File>) -> bool {
    let [result, input] = [(); 2].map(|()| VARIABLES[random.usize(..VARIABLES.len())]);
    let (model, text) = (&snapshot.model, snapshot.document().text());
    if model.declarations(&Name::new(input)).is_empty() {
        return false;
    }
    let what_if = |snapshot: &Snapshot| {
        let source = format!("WhatIf({result}, {input}, 4.5)");
        outcome(snapshot, &snapshot.model.expression(&source, None)).0
    };
    let (supposed, library_text) = (what_if(snapshot), library.document().text());
    // `Inputs Of` tells of the text, which a supposition leaves as it is. There it is no
    // redefinition, but must still not depend on what has been computed before.
    if (text.clone() + &library_text).contains("Inputs Of") {
        let fresh = what_if(&open(file(&text), library));
        assert_eq!(supposed, fresh, "WhatIf({result}, {input}, 4.5) in\n{text}\n{library_text}");
        return false;
    }
    let redefined = open(file(&format!("{text}Definition {input}: 4.5\n")), library);
    let Some((wanted, _)) = of_variable(&redefined, result) else { return false };
    assert_eq!(supposed, wanted, "WhatIf({result}, {input}, 4.5) in\n{text}\n{library_text}");
    wanted.starts_with('[')
}

fn run(seed: u64, steps: usize) -> (usize, usize) {
    let random = &mut fastrand::Rng::with_seed(seed);
    let mut parts = [&MODEL[..], &LIBRARY]
        .map(|all| all.iter().map(|it| fill_in(random, it)).collect::<Vec<_>>());
    let mut files = parts.each_ref().map(|parts| file(&parts.concat()));
    let mut snapshot = open(files[0].clone(), &files[1]);
    let (mut kept, mut supposed) = (0, 0);
    for step in 0..steps {
        // Sometimes edits follow one another with nothing asked between them.
        let mut swapped = Vec::new();
        for _ in 0..random.choice([1, 1, 1, 2, 3]).unwrap() {
            let which = usize::from(random.u8(..6) == 0);
            let part = random.usize(..parts[which].len());
            let new = fill_in(random, [&MODEL[..], &LIBRARY][which][part]);
            let start = TextSize::of(&parts[which][..part].concat());
            let mut edited = File::clone(&files[which]);
            let change = edited.edit(TextRange::at(start, TextSize::of(&parts[which][part])), &new);
            (files[which], parts[which][part]) = (Arc::new(edited), new);
            let after = change.and_then(|change| snapshot.after(&files[which], &change));
            snapshot = after.unwrap_or_else(|| open(files[0].clone(), &files[1]));
            swapped.push(parts[which][part].clone());
        }
        kept += snapshot.model.objects().filter(|it| snapshot.values.holds(it)).count();

        let texts = parts.each_ref().map(|parts| parts.concat());
        let fresh = open(file(&texts[0]), &file(&texts[1]));
        let context =
            format!("seed {seed}, step {step}, after {swapped:?}\n{}\n{}", texts[0], texts[1]);
        if random.bool() {
            supposed += usize::from(check_what_if(random, &snapshot, &files[1]));
        }
        // The two are asked in different orders, since a value must not depend on that either.
        let wanted = VARIABLES.map(|name| of_variable(&fresh, name));
        let mut order = [0, 1, 2, 3, 4];
        random.shuffle(&mut order);
        for at in order {
            assert_eq!(
                of_variable(&snapshot, VARIABLES[at]),
                wanted[at],
                "{}: {context}",
                VARIABLES[at]
            );
        }
        assert_eq!(problems(&snapshot), problems(&fresh), "{context}");
    }
    (kept, supposed)
}

/// `PROPERTY_STEPS=1000000` makes it a long run.
#[test]
fn edits_leave_nothing_stale_and_what_if_is_a_redefinition() {
    const STEPS_OF_A_SEED: usize = 250;
    let steps = std::env::var("PROPERTY_STEPS").map_or(1000, |steps| steps.parse().unwrap());
    let (mut kept, mut supposed) = (0, 0);
    for seed in 0..steps / STEPS_OF_A_SEED {
        let counts = run(seed as u64, STEPS_OF_A_SEED);
        (kept, supposed) = (kept + counts.0, supposed + counts.1);
    }
    println!(
        "{steps} steps: {kept} values outlived an edit, and {supposed} suppositions had a value"
    );
    assert!(kept > steps && supposed > steps / 10);
}
