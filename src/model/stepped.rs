//! The dual substitution E₁* of a unimodular substitution on three letters (Arnoux and Ito).

use nalgebra::{Matrix3, Vector3};

use super::Substitution;
use crate::error::{Diagnostic, Fallible};

/// The unit square at a point of ℤ³ that is spanned by the two axes other than `axis`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct UnitFace {
    pub at: Vector3<f64>,
    pub axis: usize,
    /// The face at 0 that it comes from.
    pub origin: usize,
}

/// Its numbers are whole, and floats hold those exactly as far as a surface can be drawn.
pub struct Dual {
    inverse: Matrix3<f64>,
    /// For each letter i: each j with σ(j) = p i s, and the counts of the letters of s.
    places: [Vec<(usize, Vector3<f64>)>; 3],
}

impl Dual {
    pub fn of(rules: &Substitution) -> Fallible<Self> {
        if rules.images.len() != 3 {
            let message =
                format!("a stepped surface needs three letters, and this substitution has {}", rules.images.len());
            return Err(Diagnostic::new(message, "for two letters, see `walk`"));
        }
        let (mut matrix, mut places) = (Matrix3::zeros(), [const { Vec::new() }; 3]);
        for (whole, image) in rules.images.iter().enumerate() {
            for &letter in image.iter().rev() {
                places[letter].push((whole, matrix.column(whole).into_owned()));
                matrix[(letter, whole)] += 1.0;
            }
        }
        let determinant: f64 = matrix.determinant();
        let message =
            || format!("this substitution is not unimodular: its matrix has the determinant {}", determinant + 0.0);
        let inverse = matrix.try_inverse().filter(|_| determinant.abs() == 1.0);
        Ok(Self {
            inverse: inverse.ok_or_else(|| Diagnostic::new(message(), "E₁* needs the determinant 1 or −1"))?,
            places,
        })
    }

    pub fn seed() -> Vec<UnitFace> {
        (0..3).map(|axis| UnitFace { at: Vector3::zeros(), axis, origin: axis }).collect()
    }

    pub fn image_size(&self, faces: &[UnitFace]) -> usize {
        faces.iter().map(|face| self.places[face.axis].len()).sum()
    }

    /// (x, i) goes to the faces (M⁻¹(x + ℓ(s)), j), one for each σ(j) = p i s.
    pub fn image(&self, faces: &[UnitFace]) -> Vec<UnitFace> {
        let parts = |&face: &UnitFace| {
            self.places[face.axis].iter().map(move |&(axis, suffix)| UnitFace {
                at: self.inverse * (face.at + suffix),
                axis,
                ..face
            })
        };
        faces.iter().flat_map(parts).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dual(images: [&[usize]; 3]) -> Dual {
        Dual::of(&Substitution { letters: Vec::new(), images: images.map(<[usize]>::to_vec).to_vec(), start: 0 })
            .unwrap()
    }

    #[test]
    fn the_faces_of_tribonacci_go_where_the_formula_says() {
        let image = dual([&[0, 1], &[0, 2], &[0]]).image(&Dual::seed());
        let listed: Vec<([f64; 3], usize, usize)> =
            image.iter().map(|face| (face.at.into(), face.axis, face.origin)).collect();
        assert_eq!(
            listed,
            [([1.0, 0.0, -1.0], 0, 0), ([0.0, 1.0, -1.0], 1, 0), ([0.0; 3], 2, 0), ([0.0; 3], 0, 1), ([0.0; 3], 1, 2)]
        );
    }

    #[test]
    fn each_face_lies_in_the_stepped_plane_of_the_lengths() {
        for (images, sizes) in
            [([&[0, 1][..], &[0, 2], &[0]], [5, 9, 17, 31, 57]), ([&[0, 1], &[2], &[0]], [4, 6, 9, 13, 19])]
        {
            let (dual, mut faces, mut lengths) = (dual(images), Dual::seed(), Vector3::repeat(1.0));
            for size in sizes {
                (faces, lengths) =
                    (dual.image(&faces), images.map(|image| image.iter().map(|&letter| lengths[letter]).sum()).into());
                assert_eq!(faces.len(), size);
                assert!(faces.iter().all(|face| (0.0..lengths[face.axis]).contains(&face.at.dot(&lengths))));
            }
        }
    }
}
