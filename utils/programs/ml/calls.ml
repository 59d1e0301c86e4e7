(* Plain recursion on integers. *)
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let rec tak (x, y, z) =
  if y < x then tak (tak (x - 1, y, z), tak (y - 1, z, x), tak (z - 1, x, y)) else z
let rec ackermann m n =
  if m = 0 then n + 1
  else if n = 0 then ackermann (m - 1) 1
  else ackermann (m - 1) (ackermann m (n - 1))

let () =
  List.iter (fun n -> print_int n; print_newline ()) [ fib 36; tak (30, 20, 10); ackermann 3 9 ]
