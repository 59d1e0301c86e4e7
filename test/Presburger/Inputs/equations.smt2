; These have a rational solution, but no integer one.
(set-logic QF_LIA)
(declare-const x Int)
(declare-const y Int)
(declare-const z Int)
(assert (= (+ (* 2 x) (* 3 y)) 24))
(assert (= (+ x (- y) (* 5 z)) 3))
(check-sat)
