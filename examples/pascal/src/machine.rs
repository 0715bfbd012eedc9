//! The interpreter. Its stack is on the heap, so runaway recursion is an ordinary error.

use std::error::Error;
use std::ops::RangeInclusive;

use crate::Problem;
use crate::code::{Code, Label, MAX_CELLS, Op};
use crate::text::Text;

const MAX_CALLS: usize = 1_000_000;

pub type Outcome<T = ()> = Result<T, Box<dyn Error>>;

pub fn run(code: &Code) -> Result<(), Problem> {
    let frames = vec![Frame { base: 0, outer: 0, resume: code.ops.len() }];
    let mut machine = Machine { stack: Vec::new(), frames, next: 0, code, text: Text::new() };
    while let Some((op, span)) = code.ops.get(machine.next) {
        machine.next += 1;
        machine.step(op).map_err(|why| Problem { span: span.clone(), message: why.to_string() })?;
    }
    Ok(())
}

struct Frame {
    base: usize,
    /// The frame of the routine that this one is declared in.
    outer: usize,
    resume: usize,
}

struct Machine<'c> {
    stack: Vec<i32>,
    frames: Vec<Frame>,
    next: usize,
    code: &'c Code,
    text: Text,
}

impl Machine<'_> {
    fn step(&mut self, op: &Op) -> Outcome {
        match *op {
            Op::Push(value) => self.stack.push(value),
            Op::PushString(ref chars) => self.stack.extend(chars),
            Op::Reserve(size) => self.stack.resize(self.room_for(size)?, 0),
            Op::Address { up, offset } => {
                self.stack.push((self.frames[self.frame(up)].base + offset) as i32);
            }
            Op::Index { ref range, size } => {
                let [array, index] = self.pop();
                check("the index", index, range)?;
                self.stack.push(array + (index - range.start()) * size as i32);
            }
            Op::Load(size) => {
                let address = self.pop::<1>()[0] as usize;
                self.room_for(size)?;
                self.stack.extend_from_within(address..address + size);
            }
            Op::Store(size) => {
                let value = self.stack.len() - size;
                let address = self.stack[value - 1] as usize;
                self.stack.copy_within(value.., address);
                self.stack.truncate(value - 1);
            }
            Op::Check(ref range) => check("the value", self.top(), range)?,
            Op::Binary(apply) => {
                let [lhs, rhs] = self.pop();
                self.stack.push(apply(lhs, rhs).ok_or("integer overflow")?);
            }
            Op::Unary(apply) => {
                let [operand] = self.pop();
                self.stack.push(apply(operand).ok_or("integer overflow")?);
            }
            Op::CheckDivisor(_) if self.top() == 0 => return Err("division by zero".into()),
            Op::CheckDivisor(true) if self.top() < 0 => return Err("negative modulus".into()),
            Op::CheckDivisor(_) => {}
            Op::Compare { size, holds } => {
                let start = self.stack.len() - 2 * size;
                let (lhs, rhs) = self.stack[start..].split_at(size);
                let result = holds(lhs.cmp(rhs));
                self.stack.truncate(start);
                self.stack.push(result.into());
            }
            Op::Jump(label) => self.jump(label),
            Op::JumpUnless(label) => {
                if self.pop() == [0] {
                    self.jump(label);
                }
            }
            Op::Shortcut(value, label) if self.top() == value => self.jump(label),
            Op::Shortcut(..) => _ = self.stack.pop(),
            Op::Case(ref arms) => {
                let [value] = self.pop();
                self.jump(
                    *arms.get(&value).ok_or_else(|| format!("no case for the value {value}"))?,
                );
            }
            Op::For { step, ref range, exit } => {
                let [address, first, last] = self.pop();
                if first.cmp(&last) == step.cmp(&0) {
                    self.jump(exit);
                } else {
                    check("the first value", first, range)?;
                    check("the last value", last, range)?;
                    self.count(address, first, last);
                }
            }
            Op::Next { step, body } => {
                let [address, current, last] = self.pop();
                if current != last {
                    self.count(address, current + step, last);
                    self.jump(body);
                }
            }
            Op::Call { .. } if self.frames.len() > MAX_CALLS => {
                return Err(format!("recursion is more than {MAX_CALLS} calls deep").into());
            }
            Op::Call { entry, up, size } => {
                let (base, outer) = (self.stack.len() - size, self.frame(up));
                self.frames.push(Frame { base, outer, resume: self.next });
                self.jump(entry);
            }
            Op::Return(size) => {
                let frame = self.frames.pop().expect("each return has its call");
                self.stack.truncate(frame.base + size);
                self.next = frame.resume;
            }
            Op::WriteInteger => {
                let [value, width] = self.pop();
                let digits = value.to_string();
                // A number is never cut.
                self.text.write(digits.as_bytes(), width.max(digits.len() as i32))?;
            }
            Op::WriteBoolean => {
                let [value, width] = self.pop();
                self.text.write((value != 0).to_string().as_bytes(), width)?;
            }
            Op::WriteChars(length) => {
                let [width] = self.pop();
                let chars = self.stack.drain(self.stack.len() - length..);
                self.text.write(&chars.map(|cell| cell as u8).collect::<Vec<_>>(), width)?;
            }
            Op::WriteLine => self.text.write(b"\n", 1)?,
            Op::ReadInteger => self.stack.push(self.text.read_integer()?),
            Op::ReadChar => self.stack.push(self.text.read_char()?.into()),
            Op::ReadLine => self.text.read_line()?,
            Op::Eof => self.stack.push(self.text.eof()?.into()),
            Op::Eoln => self.stack.push(self.text.eoln()?.into()),
        }
        Ok(())
    }

    fn top(&self) -> i32 {
        self.stack[self.stack.len() - 1]
    }

    fn pop<const N: usize>(&mut self) -> [i32; N] {
        let start = self.stack.len() - N;
        let cells = std::array::from_fn(|index| self.stack[start + index]);
        self.stack.truncate(start);
        cells
    }

    /// The height of the stack with `size` more cells.
    fn room_for(&self, size: usize) -> Outcome<usize> {
        let height = self.stack.len() + size;
        if height > MAX_CELLS {
            return Err("stack overflow: recursion is too deep, or variables too large".into());
        }
        Ok(height)
    }

    fn jump(&mut self, label: Label) {
        self.next = self.code.target(label);
    }

    fn frame(&self, up: usize) -> usize {
        (0..up).fold(self.frames.len() - 1, |frame, _| self.frames[frame].outer)
    }

    /// Begins a round of a `for` loop.
    fn count(&mut self, address: i32, current: i32, last: i32) {
        self.stack[address as usize] = current;
        self.stack.extend([address, current, last]);
    }
}

fn check(what: &str, value: i32, range: &RangeInclusive<i32>) -> Outcome {
    if range.contains(&value) {
        return Ok(());
    }
    Err(format!("{what} {value} is out of the range {}..{}", range.start(), range.end()).into())
}
