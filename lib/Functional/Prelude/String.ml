external length : string -> int = "string_length"

(* Neighbours are joined in rounds, so each byte is copied log n times. *)
let concat separator texts =
  let rec join_pairs texts =
    match texts with
    | a :: b :: rest -> let ab = a ^ separator ^ b in ab :: join_pairs rest
    | _ -> texts
  in
  let rec join texts =
    match texts with [] -> "" | [ all ] -> all | _ -> join (join_pairs texts)
  in
  join texts
