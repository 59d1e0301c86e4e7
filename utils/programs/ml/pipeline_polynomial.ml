(* Horner's rule and digit checks, with reversals and folds from the right. *)
let horner coefficients x =
  List.fold_right (fun c acc -> (acc * x + c) land 0xfffffff) coefficients 0

let derivative_at n x =
  horner (List.init n (fun i -> i * i + 1) |> List.mapi (fun i c -> (i + 1) * c)) x

let luhn n seed =
  List.init n (fun i -> (seed + i * i) mod 10)
  |> List.rev
  |> List.mapi (fun i d -> if i land 1 = 1 then 2 * d else d)
  |> List.map (fun d -> if d > 9 then d - 9 else d)
  |> List.fold_left ( + ) 0

let () =
  let rec rounds k total = if k = 0 then total else rounds (k - 1) (total + derivative_at 3000 k + luhn 3000 k) in
  print_int (rounds 1500 0); print_newline ()
