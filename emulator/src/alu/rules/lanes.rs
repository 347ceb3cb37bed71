//! Building compound values, and taking and changing their lanes.

use std::array;

use tfpu_isa_spec::{Format, Shape, Type};

use super::{DOMAIN, Done, Rules, TYPE, nonzero};
use crate::{
    TrapKind,
    alu::{
        datapath::{Datapath, Unpacked},
        value::{Extended, MAX_PARTS, Signed, Value},
    },
};

/// A real that is to become a lane, unless it is zero. No lane is infinite.
#[inline(always)]
fn as_lane<R>(x: Extended<'_, R>) -> Result<Option<&R>, TrapKind> {
    match x {
        Extended::Zero => Ok(None),
        Extended::Finite(x) => Ok(Some(x)),
        Extended::Infinite { .. } => Err(TrapKind::Domain),
    }
}

impl<D: Datapath> Rules<'_, D> {
    /// The number or the vector whose parts are some reals.
    #[inline(always)]
    pub(super) fn build<const COUNT: usize>(&mut self, shape: Shape, reals: [&Unpacked<D>; COUNT]) -> Done {
        let (mut parts, mut has_infinity) = ([None; COUNT], false);
        for (part, real) in parts.iter_mut().zip(reals) {
            match real.real()? {
                Extended::Zero => {}
                Extended::Finite(x) => *part = Some(x),
                Extended::Infinite { .. } => has_infinity = true,
            }
        }
        if has_infinity { DOMAIN } else { self.refit(shape, &parts) }
    }

    /// The vector of two numbers.
    pub(super) fn pair(&mut self, a: &Unpacked<D>, b: &Unpacked<D>) -> Done {
        if a.is_infinite() || b.is_infinite() { DOMAIN } else { self.two_vector(a.parts(), b.parts()) }
    }

    fn two_vector(&mut self, a: &[D::Real], b: &[D::Real]) -> Done {
        self.refit(Shape::ComplexVector, &[nonzero(a, 0), nonzero(a, 1), nonzero(b, 0), nonzero(b, 1)])
    }

    #[inline(always)]
    pub(super) fn lane(&mut self, a: &Unpacked<D>, index: &D::Int) -> Done {
        let index = self.index(index, a.dimension().unwrap_or(MAX_PARTS) as u64)? as usize;
        if a.is_infinite() {
            return DOMAIN;
        }
        match a.shape() {
            Shape::ComplexVector => self.complex(a.element(index)),
            _ => self.complex(a.parts().get(index..=index).unwrap_or_default()),
        }
    }

    /// Replaces a part of a number.
    pub(super) fn set_part(&mut self, a: &Unpacked<D>, part: Extended<'_, D::Real>, index: &D::Int) -> Done {
        let index = self.index(index, MAX_PARTS as u64)? as usize;
        if a.is_infinite() {
            return DOMAIN;
        }
        let part = as_lane(part)?;
        let source = |place| if place == index { part } else { nonzero(a.parts(), place) };
        // If the type stays, so does every other lane.
        if let Value::Compound(word_type, _) = *a
            && let count = a.parts().len()
            && index < count
            && let marks = (0..count).rfold(0, |marks, place| marks << 1 | u8::from(source(place).is_some()))
            && Shape::Number.narrowest_marked(count, marks).is_some_and(|(own, _)| own == word_type)
        {
            return self.replace(word_type, a.parts(), index, part);
        }
        match a.parts().len().max(index + 1) {
            ..=2 => self.refit::<2>(Shape::Number, &array::from_fn(source)),
            3 | 4 => self.refit::<4>(Shape::Number, &array::from_fn(source)),
            _ => self.refit::<8>(Shape::Number, &array::from_fn(source)),
        }
    }

    /// Replaces an element of a vector of `dimension` elements, which may be zero.
    #[inline(always)]
    pub(super) fn set_element(
        &mut self,
        a: &Unpacked<D>,
        dimension: usize,
        element: &Unpacked<D>,
        index: &D::Int,
    ) -> Done {
        if !((a.is_zero() || a.dimension() == Some(dimension)) && self.is_element(element, dimension)) {
            return TYPE;
        }
        let index = self.index(index, dimension as u64)? as usize;
        match (element.real(), index) {
            (Ok(x), _) if a.shape() != Shape::ComplexVector => {
                let word_type = [Type::Vec2, Type::Vec4, Type::Vec8][dimension / 4];
                self.replace(word_type, a.parts(), index, as_lane(x)?)
            }
            _ if element.is_infinite() => DOMAIN,
            // The other element's imaginary part keeps the type, and so its own lanes.
            _ if nonzero(a.parts(), 3 - 2 * index).is_some() && a.shape() == Shape::ComplexVector => {
                let format = Format::of_lanes(self.path.width(), 4);
                let lanes = self.result.become_compound(Type::Cvec2);
                lanes.clone_from_slice(&a.parts()[..4]);
                for (part, lane) in lanes[2 * index..][..2].iter_mut().enumerate() {
                    *lane = nonzero(element.parts(), part)
                        .map_or(D::Real::ZERO, |x| self.path.convert(x, format));
                }
                Ok(())
            }
            (_, 0) => self.two_vector(element.parts(), a.element(1)),
            _ => self.two_vector(a.element(0), element.parts()),
        }
    }

    /// Some parts of a type, or else zeros, with one replaced. The type stays unless all are zero.
    #[inline(always)]
    fn replace(&mut self, word_type: Type, parts: &[D::Real], index: usize, x: Option<&D::Real>) -> Done {
        let layout = word_type.layout().ok_or(TrapKind::Type)?;
        let lane = match x {
            Some(_) if self.path.width() < layout.least_width => return DOMAIN,
            Some(x) => self.path.convert(x, layout.format(self.path.width())),
            None if (0..parts.len()).all(|place| place == index || parts[place].is_zero()) => {
                return self.zero();
            }
            None => D::Real::ZERO,
        };
        let lanes = self.result.become_compound(word_type);
        for (place, lane) in lanes.iter_mut().enumerate() {
            *lane = parts.get(place).map_or(D::Real::ZERO, Clone::clone);
        }
        lanes[index] = lane;
        Ok(())
    }

    /// Element i of the result is the element of `a` that hexadecimal digit i of `pattern`, from
    /// the left, names.
    pub(super) fn shuffle(&mut self, a: &Unpacked<D>, pattern: &D::Int) -> Done {
        let count = a.dimension().unwrap_or(MAX_PARTS);
        let pattern = self.index(pattern, 1 << (4 * count))?;
        // The count is a power of two, so a digit is in range if it has no other bits than these.
        if pattern & !(0x1111_1111 * (count as u64 - 1)) != 0 {
            return DOMAIN;
        }
        let source = |place: usize| (pattern >> (4 * (count - 1 - place))) as usize % MAX_PARTS;
        let Value::Compound(word_type, parts) = a else { return self.zero() };
        if a.shape() == Shape::ComplexVector {
            let (first, second) = (a.element(source(0)), a.element(source(1)));
            if first[1].is_zero() && second[1].is_zero() {
                return self.two_vector(first, second);
            }
            let lanes = self.result.become_compound(Type::Cvec2);
            lanes[..2].clone_from_slice(first);
            lanes[2..].clone_from_slice(second);
            return Ok(());
        }
        let mut is_zero = true;
        for (place, lane) in self.result.become_compound(*word_type).iter_mut().enumerate() {
            *lane = parts[source(place)].clone();
            is_zero &= lane.is_zero();
        }
        if is_zero { self.zero() } else { Ok(()) }
    }
}
