# The paper's seven LIBSVM data sets.
study: paper
datasets: [rcv1, a9a, mnist, aloi, real-sim, covtype, ijcnn1]
