let rec app x y = match x with [] -> y | h :: t -> h :: app t y
let result = app [1; 2] [3]
