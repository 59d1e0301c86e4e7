(set-logic LIA)
(define-fun inside ((x1 Int) (x2 Int)) Bool
  (and (<= 9 (+ (* 4 x1) x2))
       (<= 4 (+ x1 (* 2 x2)))
       (<= 0 (- (* 2 x1) x2))
       (<= 6 (+ x1 (* 6 x2)))
       (<= (- 11) (- (- x1) (* 2 x2)))
       (<= (- 17) (+ (* (- 6) x1) (* 2 x2)))
       (<= (- 4) (- x2))))
(declare-const a Int)
(declare-const b Int)
(assert (inside a b))
(check-sat)
(get-value ((inside a b)))

; Eliminating x1 leaves exactly the integers from 1/2 to 4.
(assert (forall ((x2 Int))
  (= (exists ((x1 Int)) (inside x1 x2)) (<= 1 (* 2 x2) 8))))
(check-sat)
