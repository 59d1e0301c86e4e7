// Eigen (Debian: libeigen3-dev): products, a factorisation and small matrices.
#include <eigen3/Eigen/Core>
#include <eigen3/Eigen/LU>

#include <cstdio>

int main(int Count, char **) {
  int Size = 259 + Count;
  Eigen::MatrixXd Dense = Eigen::MatrixXd::NullaryExpr(
      Size, Size, [](Eigen::Index Row, Eigen::Index Column) {
        return 1.0 / (1 + (Row * 7 + Column * 13) % 29) + 9 * (Row == Column);
      });
  Eigen::VectorXd Side = Eigen::VectorXd::LinSpaced(Size, 0, 1);
  for (int Round = 0; Round < 12; ++Round) {
    Eigen::MatrixXd Square = Dense * Dense;
    Side = Square.partialPivLu().solve(Side).normalized();
  }
  Eigen::Matrix4f Turn = Eigen::Matrix4f::Identity();
  for (int Step = 0; Step < 1500000; ++Step) {
    Turn(Step % 4, Step / 4 % 4) += 0.001f;
    Turn = (Turn + Turn.inverse().transpose()) / 2;
  }
  std::printf("%a %a\n", Side.sum(), Turn.sum());
}
