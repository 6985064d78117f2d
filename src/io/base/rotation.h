/* Rotations as files give them. */
#pragma once

/* Where a quaternion (x, y, z, w), of any length but 0, takes each axis. */
static inline void ts_quaternion_axes(const double q[4], double axes[3][3])
{
    double twice = 2 / (q[0] * q[0] + q[1] * q[1] + q[2] * q[2] + q[3] * q[3]);
    for (int i = 0; i < 3; i++) {
        int j = (i + 1) % 3, k = (i + 2) % 3;
        axes[i][i] = 1 - twice * (q[j] * q[j] + q[k] * q[k]);
        axes[i][j] = twice * (q[i] * q[j] + q[k] * q[3]);
        axes[i][k] = twice * (q[i] * q[k] - q[j] * q[3]);
    }
}
