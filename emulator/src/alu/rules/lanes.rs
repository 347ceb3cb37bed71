//! Building compound values, and taking and changing their lanes.

use smallvec::smallvec;
use tfpu_isa_spec::{Rounded, Shape};

use super::{
    Rules,
    operand::{Operand, Parts},
};
use crate::{
    TrapKind,
    alu::{
        Outcome,
        datapath::{Datapath, Float},
    },
};

/// The parts that a number can have.
const NUMBER_PARTS: usize = 8;

impl<D: Datapath> Rules<'_, D> {
    /// The vector of some numbers, which may be complex only if there are two.
    pub(super) fn vector(&mut self, elements: Vec<Parts<D>>) -> Outcome {
        let (shape, each) = if elements.len() == 2 { (Shape::ComplexVector, 2) } else { (Shape::Vector, 1) };
        let padded = |element: Parts<D>| element.into_iter().chain([None, None]).take(each);
        let parts: Vec<_> = elements.into_iter().flat_map(padded).collect();
        self.finish(shape, &parts)
    }

    pub(super) fn build(&mut self, shape: Shape, operands: &[&Operand<D>]) -> Outcome {
        match shape {
            _ if operands.iter().any(|operand| operand.is_infinite()) => Err(TrapKind::Domain),
            Shape::Number => {
                let parts: Vec<_> = operands.iter().map(|operand| operand.part(0).cloned()).collect();
                self.finish(shape, &parts)
            }
            _ => self.vector(operands.iter().map(|operand| operand.parts.clone()).collect()),
        }
    }

    /// An index of a lane of a finite value that has `count` of them.
    fn lane_index(
        &mut self,
        a: &Operand<D>,
        index: &Operand<D>,
        count: Option<usize>,
    ) -> Result<usize, TrapKind> {
        let valid = |index: &usize| *index < count.unwrap_or(NUMBER_PARTS) && !a.is_infinite();
        self.index(index).filter(valid).ok_or(TrapKind::Domain)
    }

    pub(super) fn lane(&mut self, a: &Operand<D>, index: &Operand<D>) -> Outcome {
        let index = self.lane_index(a, index, a.dimension())?;
        match a.dimension() {
            Some(_) => self.finish(Shape::Number, a.element(index)),
            None => self.real(a.part(index).cloned()),
        }
    }

    /// Replaces a lane of `a`, a vector of `dimension` elements or else a number.
    pub(super) fn set_lane(
        &mut self,
        a: &Operand<D>,
        dimension: Option<usize>,
        value: &Operand<D>,
        index: &Operand<D>,
    ) -> Outcome {
        let index = self.lane_index(a, index, dimension)?;
        if value.is_infinite() {
            return Err(TrapKind::Domain);
        }
        let Some(count) = dimension else {
            let mut parts: Parts<D> = smallvec![None; NUMBER_PARTS];
            parts[..a.parts.len()].clone_from_slice(&a.parts);
            parts[index] = value.part(0).cloned();
            return self.finish(Shape::Number, &parts);
        };
        let source = |place| if place == index { value } else { a }.element(place).into();
        self.vector((0..count).map(source).collect())
    }

    /// Element i of the result is the element of `a` that hexadecimal digit i of `pattern`, from
    /// the left, names.
    pub(super) fn shuffle(&mut self, a: &Operand<D>, pattern: &Operand<D>) -> Outcome {
        let count = a.dimension().unwrap_or(NUMBER_PARTS);
        let pattern =
            self.index(pattern).map(|pattern| pattern as u64).filter(|pattern| pattern >> (4 * count) == 0);
        let element = |place| {
            let source = (pattern? >> (4 * place) & 0xf) as usize;
            (source < count).then(|| a.element(source).into())
        };
        let elements = (0..count).rev().map(element).collect::<Option<_>>().ok_or(TrapKind::Domain)?;
        self.vector(elements)
    }

    pub(super) fn scale(&mut self, a: &Operand<D>, power: &Operand<D>) -> Outcome {
        if a.is_infinite() {
            return Ok(Rounded::exact(a.word));
        }
        let path = &mut *self.exact.path;
        path.stage("add to the exponents");
        let power = path.load(power.word);
        let mut scaled = |x: Float<D::Int>| Float { exponent: path.add(&x.exponent, &power), ..x };
        let parts: Parts<D> = a.parts.iter().map(|part| part.clone().map(&mut scaled)).collect();
        self.finish(a.shape(), &parts)
    }
}
